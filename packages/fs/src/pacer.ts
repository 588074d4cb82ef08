import { scheduler } from "node:timers/promises";

/** How long work may hold the event loop before it lets timers and sockets run. */
const SLICE_MS = 1;
/** Ends a slice under a clock that stands still, as a test runner's fake one does. */
const MAX_STEPS_PER_SLICE = 8192;

/** Cuts long work, or a caller's tight `await` loop, into slices. */
export class Pacer {
  #sliceStartMs = Date.now();
  #steps = 0;
  #turn: Promise<void> | undefined;

  /** `undefined` while the slice lasts; after that, a promise of the event loop's next turn. */
  pause(nowMs: number = Date.now()): Promise<void> | undefined {
    // The clock may be set back.
    const hasTime = Math.abs(nowMs - this.#sliceStartMs) < SLICE_MS;
    if (hasTime && ++this.#steps < MAX_STEPS_PER_SLICE) return this.#turn;
    // Fake timers replace setImmediate, in node:timers too, and leave the scheduler's yield alone.
    this.#turn ??= scheduler.yield().then(this.#renew);
    return this.#turn;
  }

  readonly #renew = (): void => {
    this.#sliceStartMs = Date.now();
    this.#steps = 0;
    this.#turn = undefined;
  };
}
