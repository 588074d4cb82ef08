import { isLogError, LogError } from "@log/errors";
import { sleep } from "./sleep.js";

const MIN_PAUSE_MS = 20;
const MAX_PAUSE_MS = 60;
/** A try may be dear: in a worker it starts a process, and on a server it is a round trip. */
const PAUSE_PER_TRY = 20;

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
  let pauseMs = MAX_PAUSE_MS;
  for (;;) {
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
    const nowMs = performance.now();
    // The fastest try shows what one costs. The others also waited for something else.
    pauseMs = Math.max(MIN_PAUSE_MS, Math.min(pauseMs, (nowMs - startMs) * PAUSE_PER_TRY));
    await sleep(Math.max(1, Math.ceil(Math.min(pauseMs, deadlineMs - nowMs))), closing);
    closing?.throwIfAborted();
  }
}
