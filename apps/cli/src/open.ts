import { Log, type LogOptions } from "@log/log";
import type { Context } from "./context.js";
import { formatBytes } from "./output/format.js";

export function openReader(dir: string): Promise<Log> {
  return Log.open(dir, { readOnly: true });
}

/** Opens the log for writing, making it if need be, and tells of any torn write that was cut. */
export async function openWriter(dir: string, context: Context, options: LogOptions = {}) {
  const { stderr } = context;
  const onError = (error: Error) => stderr.note(`logctl: ${error.message}`);
  const log = await Log.open(dir, { ...options, onError });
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
