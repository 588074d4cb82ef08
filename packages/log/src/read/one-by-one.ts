import { Pacer } from "@log/fs";
import type { LogRecord } from "../commit-log.js";

/** Reading the clock costs about as much as giving a record. */
const RECORDS_PER_CLOCK_READ = 32;

const DONE = { done: true, value: undefined } as const;

type Result<T> = IteratorResult<LogRecord<T>, undefined>;

export interface Batches<T> extends AsyncIterator<LogRecord<T>[], undefined> {
  /** Asked before each record is given. False ends the iteration. */
  mayGive(offset: number): boolean;
}

/** The records of some batches, one at a time, at a fraction of what a generator would cost. */
export class OneByOne<T> implements AsyncIterableIterator<LogRecord<T>> {
  readonly #batches: Batches<T>;
  readonly #pacer: Pick<Pacer, "pause">;
  #batch: LogRecord<T>[] = [];
  #at = 0;
  /** What overlapping calls of `next` queue behind. */
  #waiting: Promise<unknown> | undefined;

  /** Iterators that are given the same `pacer` share its time slice. */
  constructor(batches: Batches<T>, pacer: Pick<Pacer, "pause"> = new Pacer()) {
    this.#batches = batches;
    this.#pacer = pacer;
  }

  next(): Promise<Result<T>> {
    if (this.#waiting !== undefined) return this.#waiting.then(this.#again, this.#again);
    if (this.#at === this.#batch.length) return this.#after(this.#refill());
    const pause = this.#at % RECORDS_PER_CLOCK_READ === 0 ? this.#pacer.pause() : undefined;
    if (pause !== undefined) return this.#after(pause);
    try {
      return Promise.resolve(this.#take());
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async return(): Promise<Result<T>> {
    this.#drop();
    await this.#batches.return?.();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  readonly #again = () => this.next();

  #after(wait: Promise<void>): Promise<Result<T>> {
    const result = wait.then(
      () => {
        this.#waiting = undefined;
        return this.#take();
      },
      (error: unknown) => {
        this.#waiting = undefined;
        throw error;
      },
    );
    this.#waiting = result;
    return result;
  }

  async #refill(): Promise<void> {
    this.#drop();
    this.#batch = (await this.#batches.next()).value ?? [];
  }

  #take(): Result<T> {
    const record = this.#batch[this.#at];
    if (record === undefined) return DONE;
    let mayGive = false;
    try {
      mayGive = this.#batches.mayGive(record.offset);
    } finally {
      if (!mayGive) void this.return();
    }
    if (!mayGive) return DONE;
    this.#at++;
    return { done: false, value: record };
  }

  #drop(): void {
    this.#batch = [];
    this.#at = 0;
  }
}
