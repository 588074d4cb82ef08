import type { TaskOptions } from "../types.js";
import { onAbort } from "./abort.js";
import type { FairShare } from "./fair-share.js";
import type { Serial } from "./serial.js";
import { TimeSlice } from "./time-slice.js";

/** Long work's link to its caller: it pauses, reports progress, and stops when told to. */
export class Task {
  readonly slice: TimeSlice;
  /** For work that has to keep up with appends. */
  share: FairShare | undefined;
  readonly #options: TaskOptions;
  readonly #checkOpen: () => void;
  #fraction = 0;

  /** Work on an open log shares its time slice, and stops when it closes. */
  constructor(options: TaskOptions, slice = new TimeSlice(), checkOpen: () => void = () => {}) {
    this.slice = slice;
    this.#options = options;
    this.#checkOpen = checkOpen;
  }

  /** Throws if the work should stop. */
  check(): void {
    this.#checkOpen();
    this.#options.signal?.throwIfAborted();
  }

  /** Runs `work` in its turn. An abort before then rejects at once, however long the queue. */
  inTurn<Result>(queue: Serial, work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.#options;
    return new Promise((resolve, reject) => {
      this.check();
      const stopWatching = signal && onAbort(signal, () => reject(signal.reason));
      const start = () => {
        stopWatching?.();
        this.check();
        return work();
      };
      queue.run(start).then(resolve, reject);
    });
  }

  async pause(): Promise<void> {
    await (this.share ? this.share.pause() : this.slice.turn("chore"));
    this.check();
  }

  /** Tells the caller of each step of a thousandth or more, and of the end. */
  report(fraction: number): void {
    const next = Math.min(1, fraction);
    if (!(next >= this.#fraction + 0.001 || (next === 1 && this.#fraction < 1))) return;
    this.#fraction = next;
    this.#options.onProgress?.({ fraction: next });
  }
}
