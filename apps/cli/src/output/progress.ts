import type { TaskOptions } from "@log/log";
import type { Context } from "../context.js";
import { ifInterrupted } from "../failure.js";
import type { Output } from "./output.js";

/** Work that is over sooner shows nothing. */
const REDRAW_MS = 200;
const BAR_CELLS = 24;

export interface Progress {
  /** From 0 to 1, where the end is known. */
  fraction?: number | undefined;
  detail?: string;
}

/** Keeps a line of progress on `output`, if that is a terminal, until `work` settles. */
export async function withProgress<Result>(
  output: Output,
  label: string,
  look: () => Progress,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!output.isTerminal || process.env.TERM === "dumb") return work();
  const timer = setInterval(() => output.status(lineOf(label, look())), REDRAW_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    output.status("");
  }
}

/**
 * Runs one of the log's long tasks, with progress, until it ends or is interrupted.
 * @param describeRest Says what an interruption has left behind.
 */
export function runTask<Result>(
  { stderr, signal }: Context,
  label: string,
  task: (options: TaskOptions) => Promise<Result>,
  describeRest: () => string | Promise<string>,
): Promise<Result> {
  const progress = { fraction: 0 };
  const onProgress = (latest: Progress) => Object.assign(progress, latest);
  const work = withProgress(
    stderr,
    label,
    () => progress,
    () => task({ signal, onProgress }),
  );
  const share = () => `${Math.floor(progress.fraction * 100)}%`;
  return ifInterrupted(work, async () => `${label} was ${share()} done. ${await describeRest()}`);
}

function lineOf(label: string, { fraction, detail = "" }: Progress): string {
  if (fraction === undefined) return `${label}  ${detail}`;
  const done = Math.min(1, Math.max(0, fraction || 0));
  const bar = "█".repeat(Math.round(done * BAR_CELLS)).padEnd(BAR_CELLS, "░");
  return `${label}  ${bar} ${String(Math.floor(done * 100)).padStart(3)}%  ${detail}`;
}
