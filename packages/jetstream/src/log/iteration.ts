import type { LogRecord, RangeOptions } from "@log/log";
import { outOfRange, type RecordCodec, rangeOf } from "@log/log/backend";
import type { LogMessage } from "../format/message.js";
import { RetryBudget } from "../nats/retry.js";
import { fetchBounds } from "../stream/bounds.js";
import { Scan } from "../stream/scan.js";
import type { Stream } from "../stream/stream.js";

export interface Source<T> {
  stream: Stream;
  codec: RecordCodec<T>;
  /** Aborts, with `LOG_CLOSED`, when the log or the consumer closes. */
  closing: AbortSignal;
  /** Where to start by default, if not at the first offset. */
  position?: () => number;
}

type Range = ReturnType<typeof rangeOf>;

const RETURNED = Symbol("returned");

/**
 * One pass over a range, in batches. As on files, nothing happens until the first `next`, and
 * closing ends an endless follower but fails any other iteration.
 */
export class Iteration<T> implements AsyncIterableIterator<LogRecord<T>[]> {
  readonly #source: Source<T>;
  readonly #batches: AsyncGenerator<LogRecord<T>[], undefined>;
  readonly #stop = new AbortController();
  #isEndless = false;

  constructor(source: Source<T>, options: RangeOptions | undefined) {
    this.#source = source;
    this.#batches = this.#run(options);
  }

  next(): Promise<IteratorResult<LogRecord<T>[], undefined>> {
    return this.#batches.next();
  }

  /** Also ends a waiting `next`, which a bare generator would leave waiting for its record. */
  return(): Promise<IteratorResult<LogRecord<T>[], undefined>> {
    this.#stop.abort(RETURNED);
    return this.#batches.return(undefined);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** Whether a record that has been read already may still be given. False ends the iteration. */
  mayGive(): boolean {
    const { aborted, reason } = this.#stop.signal;
    if (!aborted) return true;
    const isClosed = reason === this.#source.closing.reason;
    if (reason === RETURNED || (isClosed && this.#isEndless)) return false;
    throw reason;
  }

  async *#run(options: RangeOptions | undefined): AsyncGenerator<LogRecord<T>[], undefined> {
    const range = rangeOf(options);
    this.#isEndless = range.follow && range.to === undefined;
    const signals = [this.#source.closing, range.signal].filter((one) => one !== undefined);
    for (const signal of signals) signal.throwIfAborted();
    const stop = () => this.#stop.abort(signals.find((signal) => signal.aborted)?.reason);
    for (const signal of signals) signal.addEventListener("abort", stop);
    try {
      for await (const batch of this.#read(range)) {
        if (!this.mayGive()) return;
        yield batch;
      }
    } catch (error) {
      if (this.mayGive()) throw error;
    } finally {
      for (const signal of signals) signal.removeEventListener("abort", stop);
    }
  }

  async *#read(range: Range): AsyncGenerator<LogRecord<T>[], undefined> {
    const { follow, to = Number.POSITIVE_INFINITY } = range;
    const stream = this.#source.stream.withSignal(this.#stop.signal);
    const start = range.from ?? this.#source.position?.();
    const bounds = await new RetryBudget(stream.link, follow).retry(() => fetchBounds(stream));
    const { firstOffset, nextOffset } = bounds;
    const from = start ?? firstOffset;
    if (from < firstOffset || (from > nextOffset && !follow)) {
      throw outOfRange(from, firstOffset, nextOffset);
    }
    if (from >= to) return;
    for await (const messages of new Scan(stream, bounds, follow).from(start)) {
      yield* this.#decode(messages, to);
      if ((messages.at(-1) as LogMessage).offset + 1 >= to) return;
    }
  }

  /** Decodes the records below `to`. If one fails, those before it are given before the error. */
  *#decode(messages: LogMessage[], to: number): Generator<LogRecord<T>[]> {
    const records: LogRecord<T>[] = [];
    try {
      for (const { offset, record } of messages) {
        if (record !== undefined && offset < to) records.push(this.#source.codec.decode(record));
      }
    } catch (error) {
      if (records.length > 0) yield records;
      throw error;
    }
    if (records.length > 0) yield records;
  }
}
