import { onAbort } from "../support/abort.js";
import { KeepAlive } from "../support/keep-alive.js";
import type { TimeSlice } from "../support/time-slice.js";

/** A follower that has nothing to read. */
export interface Sleeper {
  /** Resolves in a turn of the time slice, and rejects if the handle could not look for records. */
  readonly woken: Promise<void>;
  wake(): void;
}

/** The followers that wait for records. While there is one, the process stays alive. */
export class Wakeups {
  readonly #slice: TimeSlice;
  readonly #onSleep: () => void;
  readonly #sleepers = new Set<(error?: unknown) => void>();
  readonly #keepAlive = new KeepAlive();

  constructor(slice: TimeSlice, onSleep: () => void = () => {}) {
    this.#slice = slice;
    this.#onSleep = onSleep;
  }

  get hasSleepers(): boolean {
    return this.#sleepers.size > 0;
  }

  /** Sleeps until a `wake`, or until one of the signals aborts. None may have yet. */
  sleep(signals: readonly AbortSignal[]): Sleeper {
    let rouse: (error?: unknown) => void = () => {};
    const wake = () => {
      if (!this.#sleepers.delete(rouse)) return;
      if (!this.hasSleepers) this.#keepAlive.release();
      rouse();
    };
    const woken = new Promise<void>((resolve, reject) => {
      const leaves = signals.map((signal) => onAbort(signal, wake));
      rouse = (error) =>
        this.#slice.enqueue(() => {
          for (const leave of leaves) leave();
          if (error === undefined) resolve();
          else reject(error);
        });
    });
    this.#sleepers.add(rouse);
    this.#keepAlive.hold();
    this.#onSleep();
    return { woken, wake };
  }

  /** Wakes them all, and gives them `error` if there is one. */
  wake(error?: unknown): void {
    if (!this.hasSleepers) return;
    for (const rouse of this.#sleepers) rouse(error);
    this.#sleepers.clear();
    this.#keepAlive.release();
  }

  close(): void {
    this.wake();
    this.#keepAlive.close();
  }
}
