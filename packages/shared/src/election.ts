import { scheduler } from "node:timers/promises";
import { isLogError, LogError } from "@log/errors";
import type { Sharing } from "@log/log/backend";
import { Connection } from "./client/connection.js";
import { Holder } from "./holder/holder.js";

/**
 * A holder listens just after it has the lock, and until just before it lets go. One that has the lock
 * and does not listen for this long is taken for a plain `Log`.
 */
const GRACE_MS = 1000;
const MAX_DELAY_MS = 20;
/** Past the grace, a try costs more than a prompt answer is worth. */
const LATE_DELAY_MS = 50;
/** So many connections that end in their handshake are no longer a run of bad luck. */
const MAX_DROPS = 40;
const MAX_DROP_DELAY_MS = 250;

export interface Candidate {
  readonly signal: AbortSignal;
  /** Whether to go on after failing to open the log, since another handle may manage. */
  readonly isTakeover: boolean;
  /** How long to wait for a plain `Log` to let go. It may change meanwhile. */
  lockTimeoutMs: number;
  /** The election sets this while it has found nobody to wait for but a plain `Log`. */
  isLockedOut: boolean;
}

/** Becomes the holder, or connects to it. The writer's lock alone decides, so there are never two. */
export async function elect<T>(
  sharing: Sharing<T>,
  candidate: Candidate,
): Promise<Holder<T> | Connection> {
  const { dir } = sharing.settings;
  const { signal, isTakeover } = candidate;
  let unheardMs = 0;
  let drops = 0;
  for (let tries = 0; ; tries++) {
    signal.throwIfAborted();
    sharing.checkPlace();
    candidate.isLockedOut = false;
    let obstacle: unknown;
    try {
      return await Holder.open(sharing);
    } catch (error) {
      if (!isTakeover && !isLogError(error, "LOG_LOCKED")) throw error;
      obstacle = error;
    }
    const found = await Connection.open(dir, signal);
    if (found instanceof Connection) return found;

    if (found === "not now") {
      if (++drops === MAX_DROPS) throw turnedAway(dir);
      // A crowd that came straight back would keep the holder from getting to any of it.
      await scheduler.wait(Math.min(MAX_DROP_DELAY_MS, 2 ** drops));
      unheardMs = 0;
      continue;
    }
    const isLocked = isLogError(obstacle, "LOG_LOCKED");
    if (unheardMs >= Math.max(GRACE_MS, isLocked ? candidate.lockTimeoutMs : 0)) {
      throw isLocked ? heldByPlainLog(dir) : obstacle;
    }
    candidate.isLockedOut = isLocked;
    const isLate = unheardMs >= GRACE_MS || !isLocked;
    const delayMs = isLate ? LATE_DELAY_MS : Math.min(MAX_DELAY_MS, 2 ** tries);
    await scheduler.wait(delayMs);
    unheardMs += delayMs;
  }
}

function heldByPlainLog(dir: string): LogError {
  return new LogError(
    "LOG_LOCKED",
    `${dir} is held by a plain Log, which takes no appends from others, or by a process on another machine. Open it with SharedLog there too, or wait with lockTimeoutMs.`,
  );
}

function turnedAway(dir: string): LogError {
  return new LogError(
    "LOG_BUSY",
    `Whoever listens for ${dir} ends each connection, or cannot show that it writes the log. Check its open files, and that the directory has room for more.`,
  );
}
