import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { type Diagnostics, Log, LogError, type LogOptions } from "@log/log";
import type { Context } from "../context.js";
import { EXIT, Failure } from "../failure.js";
import { asWriter, hasKeyIndex, openReader } from "../open.js";
import { formatBytes } from "../output/format.js";
import { Guest } from "./guest.js";
import { isShared } from "./is-shared.js";
import { soleWriter, type Writer } from "./writer.js";

/** Opens the log for writing, making it if need be, and tells of any torn write that was cut. */
export function openWriter(dir: string, context: Context, given: LogOptions = {}): Promise<Writer> {
  const onError = (error: Error) => context.stderr.note(`logctl: ${error.message}`);
  return asWriter(dir, openEitherWay(dir, context, { ...given, onError }));
}

/** Like `openWriter`, but a mistyped path is an error and not a new log. */
export async function openExistingWriter(dir: string, context: Context, options: LogOptions = {}) {
  await idOf(dir);
  return openWriter(dir, context, options);
}

async function openEitherWay(dir: string, context: Context, options: LogOptions): Promise<Writer> {
  if (!(await isShared(dir))) {
    try {
      const log = await Log.open(dir, { ...options, keyIndex: hasKeyIndex(dir) });
      await noteCut(context, log.recovery.cutBytes);
      return soleWriter(log);
    } catch (error) {
      // A shared holder may have come since the first look.
      const isLocked = error instanceof LogError && error.code === "LOG_LOCKED";
      if (!isLocked || !(await isShared(dir))) throw error;
    }
  }
  const log = await join(dir, context, options);
  const { id } = log;
  return new Guest(log, async () => {
    if ((await idOf(dir)) !== id) throw new Failure(`The log in ${dir} was replaced by another.`);
    return asWriter(dir, join(dir, context, options));
  });
}

async function join(dir: string, context: Context, options: LogOptions) {
  const { SharedLog } = await import("@log/shared");
  let cutBytes = 0;
  // A shared log has no `recovery`, since it may recover at any takeover.
  const onRecovery = (message: unknown) => {
    cutBytes += (message as Diagnostics["log:recovery"]).cutBytes;
  };
  subscribe("log:recovery", onRecovery);
  const log = await SharedLog.open(dir, { ...options, keyIndex: hasKeyIndex(dir) }).finally(() =>
    unsubscribe("log:recovery", onRecovery),
  );
  await noteCut(context, cutBytes);
  const flags = holdersFlagsIn(options);
  if (flags.length === 0 || log.isHolder) return log;
  await log.close();
  throw new Failure(
    `Another process holds the shared log in ${dir}, and its options decide how records are stored. Leave out ${flags.join(" and ")}, or stop it first.`,
    EXIT.locked,
  );
}

/** The flags that only the process which writes the files can honour. */
function holdersFlagsIn({ compression, segmentBytes }: LogOptions): string[] {
  return [
    ...(compression === undefined ? [] : ["--compression"]),
    ...(segmentBytes === undefined ? [] : ["--segment-size"]),
  ];
}

async function noteCut({ stderr }: Context, cutBytes: number): Promise<void> {
  if (cutBytes === 0) return;
  await stderr.note(`logctl: Cut off ${formatBytes(cutBytes)} that a crash left unfinished.`);
}

async function idOf(dir: string): Promise<string> {
  await using log = await openReader(dir);
  return log.id;
}
