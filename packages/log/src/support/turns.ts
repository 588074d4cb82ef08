// The steps that a call's promise waits for. Fake timers replace queueMicrotask and setImmediate,
// in node:timers too, and would hold those calls up for good, so neither is used for them.
import { scheduler } from "node:timers/promises";

/** Enough for a caller's `await` to get through several layers of async functions. */
const MICROTASK_ROUNDS = 16;

/** Resolves once the event loop has let timers and sockets run. */
export function nextTurn(): Promise<void> {
  return scheduler.yield();
}

/** Like `setImmediate`. */
export function inNextTurn(action: () => void): void {
  nextTurn().then(action).catch(throwUncaught);
}

/** Like `queueMicrotask`. */
export function inMicrotask(action: () => void): void {
  Promise.resolve().then(action).catch(throwUncaught);
}

/** Lets the callers whose promises have just settled make their next calls, in the same turn. */
export async function letCallersRun(): Promise<void> {
  for (let round = 0; round < MICROTASK_ROUNDS; round++) await undefined;
}

/** What a callback throws is an uncaught exception, and not a rejection that nobody handled. */
function throwUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}
