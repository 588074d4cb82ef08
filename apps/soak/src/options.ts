import { parseArgs } from "node:util";

/** Any shorter, and the samples span too few rounds of retention and compaction to show a trend. */
const MIN_SECONDS = 40;
/** Any slower, and rolls alone would keep the writer from its pace. */
const MAX_SYNC_MS = 50;

export const USAGE = `Usage: npm run soak -- [flags]

  --seconds <n>        ${MIN_SECONDS} or more (300)
  --sync-ms <n>        add this much to each fsync, up to ${MAX_SYNC_MS} (0)
  --durability <name>  the writer's while it is measured: fsync or flush (fsync)
  --shared             four processes append through SharedLog`;

const FLAGS = {
  seconds: { type: "string", default: "300" },
  "sync-ms": { type: "string", default: "0" },
  durability: { type: "string", default: "fsync" },
  shared: { type: "boolean", default: false },
} as const;

export interface Options {
  seconds: number;
  syncMs: number;
  /** Not "buffer", at which a kill may lose what was acknowledged. */
  durability: "fsync" | "flush";
  isShared: boolean;
}

function refusal(flag: string, text: string): Error {
  return new Error(`--${flag} cannot be ${JSON.stringify(text)}.`);
}

function integerOf(flag: string, text: string, min: number, max = Number.MAX_SAFE_INTEGER): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && value >= min && value <= max) return value;
  throw refusal(flag, text);
}

export function optionsOf(args: string[]): Options {
  const { values } = parseArgs({ args, options: FLAGS });
  const { durability } = values;
  if (durability !== "fsync" && durability !== "flush") throw refusal("durability", durability);
  return {
    seconds: integerOf("seconds", values.seconds, MIN_SECONDS),
    syncMs: integerOf("sync-ms", values["sync-ms"], 0, MAX_SYNC_MS),
    durability,
    isShared: values.shared,
  };
}
