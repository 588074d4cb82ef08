import { existsSync } from "node:fs";
import { join } from "node:path";
import { Log, LogError, type LogOptions } from "@log/log";
import type { Context } from "./context.js";
import { EXIT, Failure } from "./failure.js";
import { formatBytes } from "./output/format.js";

export function openReader(dir: string): Promise<Log> {
  return Log.open(dir, { readOnly: true });
}

/** Like `openReader`, with the key index if the log has one. */
export function openIndexedReader(dir: string): Promise<Log> {
  return Log.open(dir, { readOnly: true, keyIndex: hasKeyIndex(dir) });
}

/** Whether a log has a key index is its application's choice. logctl uses one, and makes none. */
function hasKeyIndex(dir: string): boolean {
  return existsSync(join(dir, "log.keys"));
}

/** For `work` that takes the writer's lock. The log's own advice, `readOnly`, is for programs. */
export function asWriter<Result>(dir: string, work: Promise<Result>): Promise<Result> {
  return work.catch((error) => {
    if (!(error instanceof LogError && error.code === "LOG_LOCKED")) throw error;
    const message = `Another process has the log in ${dir} open for writing. Stop it first.`;
    throw new Failure(message, EXIT.locked);
  });
}

/** Opens the log for writing, making it if need be, and tells of any torn write that was cut. */
export async function openWriter(dir: string, context: Context, options: LogOptions = {}) {
  const { stderr } = context;
  const onError = (error: Error) => stderr.note(`logctl: ${error.message}`);
  const keyIndex = hasKeyIndex(dir);
  const log = await asWriter(dir, Log.open(dir, { ...options, keyIndex, onError }));
  const { cutBytes } = log.recovery;
  if (cutBytes > 0) {
    await stderr.note(`logctl: Cut off ${formatBytes(cutBytes)} that a crash left unfinished.`);
  }
  return log;
}

/** Like `openWriter`, but a mistyped path is an error and not a new log. */
export async function openExistingWriter(dir: string, context: Context, options: LogOptions = {}) {
  await (await openReader(dir)).close();
  return openWriter(dir, context, options);
}
