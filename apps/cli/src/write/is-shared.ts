import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const HAND_OVER_MS = 50;
const POLL_MS = 5;

/**
 * Whether the log has a shared holder, or had one that was killed. Between a holder that closes and
 * the next there is no socket, and a plain `Log` that got in then would lock the application out. The
 * socket's removal changes the directory, so one that has only just changed is watched for a moment.
 */
export async function isShared(dir: string): Promise<boolean> {
  for (let waitedMs = 0; ; waitedMs += POLL_MS) {
    if (existsSync(join(dir, "log.socket"))) return true;
    if (waitedMs >= HAND_OVER_MS || !hasJustChanged(dir)) return false;
    await sleep(POLL_MS);
  }
}

function hasJustChanged(dir: string): boolean {
  try {
    return Date.now() - statSync(dir).mtimeMs < HAND_OVER_MS;
  } catch {
    // The open that follows makes the directory, or says what is wrong with it.
    return false;
  }
}
