import { Queue } from "../support/queue.js";
import { ignore } from "../support/serial.js";
import type { Batch } from "./batch.js";

/** How long a step goes on once it has done its quota. */
const SLICE_MS = 1;
/** The most steps that a backlog takes, and so turns of the event loop, if no roll comes between. */
const MAX_STEPS = 8;

/**
 * Copies of the appends that the active segment could not take when they were made.
 *
 * It empties in steps, one for each turn of the event loop. A step's size is set by counts, since a
 * limit on time alone would let a busy program add more in each turn than a step takes away.
 */
export class Backlog {
  readonly #batches = new Queue<Batch>();
  #last: Promise<unknown> | undefined;
  /** What each step takes away, besides the batches that came since the step before it. */
  #share = 0;
  #lengthAfterStep = 0;

  get isEmpty(): boolean {
    return this.#batches.length === 0;
  }

  /** Takes `batch` over. `outcome` is what the caller of the append waits for. */
  push(batch: Batch, outcome: Promise<unknown>): void {
    this.#batches.push(batch);
    this.#last = outcome;
  }

  /** Resolves once the appends that are here now are settled. `undefined` if there are none. */
  settled(): Promise<unknown> | undefined {
    return this.isEmpty ? undefined : this.#last?.catch(ignore);
  }

  /** Divides what gathered during a roll or a rollback among the steps to come. */
  plan(): void {
    this.#lengthAfterStep = this.#batches.length;
    this.#share = Math.ceil(this.#lengthAfterStep / MAX_STEPS);
  }

  /** Hands the next batches to `place`. Returns false if that found the segment full. */
  step(place: (batch: Batch, nowMs: number) => boolean): boolean {
    const batches = this.#batches;
    const goal = this.#lengthAfterStep - this.#share;
    const startMs = Date.now();
    for (let next = batches.first; next !== undefined; next = batches.first) {
      const nowMs = Date.now();
      if (batches.length <= goal && Math.abs(nowMs - startMs) > SLICE_MS) break;
      if (!place(next, nowMs)) return false;
      batches.dropFirst();
    }
    this.#lengthAfterStep = batches.length;
    return true;
  }

  clear(): void {
    this.#batches.clear();
  }
}
