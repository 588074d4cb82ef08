import { Queue } from "../support/queue.js";
import { ignore } from "../support/serial.js";
import { letCallersRun, nextTurn } from "../support/turns.js";
import type { Batch } from "./batch.js";

/** How long a step may take in a process that has nothing else to do. */
const MIN_STEP_MS = 2;
/** What a step takes away from the backlog whatever the clock says. */
const MIN_STEP_BATCHES = 16;

/**
 * Copies of the appends that the active segment could not take when they were made.
 *
 * It empties in steps, one for each turn of the event loop. A step takes at least twice as many
 * batches as came since the last one, so no producer outruns it. And it lasts at least as long as
 * the rest of the process has just taken, so a busy process leaves it half its time, not a sliver.
 */
export class Backlog {
  readonly #batches = new Queue<Batch>();
  #last: Promise<unknown> | undefined;
  #lengthAfterStep = 0;
  #stepEndMs = 0;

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

  /** What gathered during a roll or a rollback may take several steps. */
  restart(): void {
    this.#lengthAfterStep = this.#batches.length;
    this.#stepEndMs = Date.now();
  }

  /** Hands the next batches to `place`. Returns false if that found the segment full. */
  step(place: (batch: Batch, nowMs: number) => boolean): boolean {
    const batches = this.#batches;
    const startMs = Date.now();
    const stepMs = Math.max(MIN_STEP_MS, startMs - this.#stepEndMs);
    const arrivals = batches.length - this.#lengthAfterStep;
    const goal = this.#lengthAfterStep - Math.max(arrivals, MIN_STEP_BATCHES);
    for (let next = batches.first; next !== undefined; next = batches.first) {
      const nowMs = Date.now();
      if (batches.length <= goal && Math.abs(nowMs - startMs) >= stepMs) break;
      if (!place(next, nowMs)) return false;
      batches.dropFirst();
    }
    this.restart();
    return true;
  }

  /** Waits for the next step. What its callers do with their answers is no reason to lengthen that. */
  async pause(): Promise<void> {
    const turn = nextTurn();
    await letCallersRun();
    this.#stepEndMs = Date.now();
    await turn;
  }

  clear(): void {
    this.#batches.clear();
  }
}
