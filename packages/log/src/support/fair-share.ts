import type { TimeSlice } from "./time-slice.js";

const MAX_SHARE_MS = 50;

/**
 * Paces a chore that must keep up with appends. A millisecond in each turn of the event loop is too
 * little when turns are long, so it goes on for half as long as it had to wait, if that is more.
 */
export class FairShare {
  readonly #slice: TimeSlice;
  #startMs = 0;
  #shareMs = 0;

  constructor(slice: TimeSlice) {
    this.#slice = slice;
  }

  /** `undefined` while its share lasts. */
  readonly pause = (): Promise<void> | undefined => {
    const nowMs = Date.now();
    // The clock may be set back.
    if (Math.abs(nowMs - this.#startMs) < this.#shareMs) return undefined;
    return this.#slice.pause("chore")?.then(() => {
      this.#startMs = Date.now();
      this.#shareMs = Math.min(MAX_SHARE_MS, Math.floor((this.#startMs - nowMs) / 2));
    });
  };
}
