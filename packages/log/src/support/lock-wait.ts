import { isLogError, LogError } from "@log/errors";
import { sleep } from "./sleep.js";

/** A restart waits briefly, and a standby for weeks. So the pause doubles from one to the other. */
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 40;

/**
 * Calls `take` until it does not throw `LOG_LOCKED`, for up to `timeoutMs`. If `closing` aborts, it
 * throws the reason. It polls: a dead holder tells nobody, and a blocking lock cannot be called off.
 */
export async function waitForLock<Result>(
  take: () => Result | Promise<Result>,
  timeoutMs: number,
  closing?: AbortSignal,
): Promise<Result> {
  const deadlineMs = performance.now() + timeoutMs;
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
    const startMs = performance.now();
    try {
      return await take();
    } catch (error) {
      if (timeoutMs === 0 || !isLogError(error, "LOG_LOCKED")) throw error;
      closing?.throwIfAborted();
      // Only a try that began after the deadline shows that the lock was held all along.
      if (startMs >= deadlineMs) {
        throw new LogError("LOG_LOCKED", `${error.message} Waited ${timeoutMs} ms for it.`);
      }
    }
    const leftMs = Math.max(1, Math.ceil(deadlineMs - performance.now()));
    await sleep(Math.min(pauseMs, leftMs), closing);
    closing?.throwIfAborted();
  }
}
