// What the killer and its members tell each other.
import { writeSync } from "node:fs";
import { join } from "node:path";

/** A member is a process with a handle on its main thread, and perhaps one on a worker thread. */
export interface Brief {
  /** Holds the log, the journals and the trap. */
  dir: string;
  seed: number;
  handle: number;
  threadHandle?: number | undefined;
}

export type Command =
  /** Append without rests for a moment. It has no reply. */
  | { name: "rush" }
  /** Make one more call. */
  | { name: "probe" }
  | { name: "compact" }
  | { name: "trim"; offset: number }
  /** Close with calls in flight, and then open another handle, if one is named. */
  | { name: "close"; successor?: number };

export interface Order {
  id: number;
  handle: number;
  command: Command;
}

export type Report =
  | { name: "opened"; handle: number }
  | { name: "done"; id: number; isHolder: boolean }
  /** The last words of a member that kills itself. */
  | { name: "trapped"; isTakingOver: boolean };

export const logDirIn = (dir: string) => join(dir, "log");

/** Unbuffered, so that the killer hears of all that came before a kill. */
export function report(message: Report): void {
  writeSync(1, `${JSON.stringify(message)}\n`);
}
