import { setImmediate } from "node:timers";

/** Enough for a caller's `await` to get through several layers of async functions. */
const MICROTASK_ROUNDS = 16;

/** Resolves once the event loop has let timers and sockets run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Lets the callers whose promises have just settled make their next calls, in the same turn. */
export async function letCallersRun(): Promise<void> {
  for (let round = 0; round < MICROTASK_ROUNDS; round++) await undefined;
}
