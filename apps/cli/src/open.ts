import { existsSync } from "node:fs";
import { join } from "node:path";
import { Log, LogError } from "@log/log";
import { EXIT, Failure } from "./failure.js";

export function openReader(dir: string): Promise<Log> {
  return Log.open(dir, { readOnly: true });
}

/** Like `openReader`, with the key index if the log has one. */
export function openIndexedReader(dir: string): Promise<Log> {
  return Log.open(dir, { readOnly: true, keyIndex: hasKeyIndex(dir) });
}

/** Whether a log has a key index is its application's choice. logctl uses one, and makes none. */
export function hasKeyIndex(dir: string): boolean {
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
