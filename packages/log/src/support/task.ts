import { Pacer } from "@log/fs";
import type { TaskOptions } from "../types.js";
import type { Serial } from "./serial.js";

/** Long work's link to its caller: it pauses, reports progress, and stops when told to. */
export class Task {
  readonly #pacer = new Pacer();
  readonly #options: TaskOptions;
  readonly #checkOpen: () => void;
  #fraction = 0;

  constructor(options: TaskOptions, checkOpen: () => void = () => {}) {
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
      const abort = () => reject(signal?.reason);
      signal?.addEventListener("abort", abort);
      const start = () => {
        signal?.removeEventListener("abort", abort);
        this.check();
        return work();
      };
      queue.run(start).then(resolve, reject);
    });
  }

  async pause(): Promise<void> {
    await this.#pacer.pause();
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
