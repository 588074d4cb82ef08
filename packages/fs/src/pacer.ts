import { setImmediate } from "node:timers";

/** How long work may hold the event loop before it lets timers and sockets run. */
const SLICE_MS = 1;

/** Cuts long work, or a caller's tight `await` loop, into slices. */
export class Pacer {
  #sliceStartMs = Date.now();
  #turn: Promise<void> | undefined;

  /** `undefined` while the slice lasts; after that, a promise of the event loop's next turn. */
  pause(nowMs: number = Date.now()): Promise<void> | undefined {
    // The clock may be set back.
    if (Math.abs(nowMs - this.#sliceStartMs) < SLICE_MS) return this.#turn;
    this.#turn ??= new Promise((resolve) => {
      setImmediate(() => {
        this.#sliceStartMs = Date.now();
        this.#turn = undefined;
        resolve();
      });
    });
    return this.#turn;
  }
}
