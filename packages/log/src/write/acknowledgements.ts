import { Queue } from "../support/queue.js";

interface Waiter {
  firstOffset: number;
  endOffset: number;
  resolve(firstOffset: number): void;
  reject(error: unknown): void;
}

/** Appends that have their offsets and wait to be as durable as promised, in order. */
export class Acknowledgements {
  readonly #waiters = new Queue<Waiter>();

  /** Resolves to `firstOffset` once everything below `endOffset` is acknowledged. */
  wait(firstOffset: number, endOffset: number): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#waiters.push({ firstOffset, endOffset, resolve, reject });
    });
  }

  resolveUpTo(offset: number): void {
    const waiters = this.#waiters;
    for (let first = waiters.first; first && first.endOffset <= offset; first = waiters.first) {
      waiters.dropFirst();
      first.resolve(first.firstOffset);
    }
  }

  rejectBeyond(offset: number, error: unknown): void {
    const waiters = this.#waiters;
    for (let last = waiters.last; last && last.endOffset > offset; last = waiters.last) {
      waiters.dropLast();
      last.reject(error);
    }
  }
}
