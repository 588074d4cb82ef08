// The files that sharing adds to a log's directory. None of them holds state.
import { randomBytes } from "node:crypto";
import { readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";

/** The holder's socket. On Windows it is a file that names the holder's pipe. */
export const SOCKET_FILE = "log.socket";
const PASSING_FILE = /^log\.[0-9a-f]{32}\.(proof|socket)$/;

export function randomToken(): string {
  return randomBytes(16).toString("hex");
}

export function removeQuietly(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // It is gone already, or is left for a later holder.
  }
}

/** For a new holder: removes what dead processes have left. */
export function removeLitter(dir: string): void {
  for (const name of readdirSync(dir)) {
    if (PASSING_FILE.test(name)) removeQuietly(join(dir, name));
  }
}
