import type { LogRecord, RangeOptions } from "@log/log";
import { OneByOne, onAbort, outOfRange, type RecordCodec, rangeOf } from "@log/log/backend";
import type { LogMessage } from "../format/message.js";
import { RetryBudget } from "../nats/retry.js";
import { fetchBounds, isOvertaken } from "../stream/bounds.js";
import type { Feed } from "../stream/feed.js";
import { type BatchLimit, Scan } from "../stream/scan.js";
import type { Stream } from "../stream/stream.js";

export interface Source<T> {
  stream: Stream;
  feed: Feed;
  codec: RecordCodec<T>;
  /** The log's signal and any consumer's, each of which aborts with `LOG_CLOSED` at its close. */
  closing: AbortSignal[];
  /** Where to start by default, if not at the first offset. */
  position?: () => number;
  /** Hears of offsets below which every record has been given. */
  onPassed?: (offset: number) => void;
}

type Range = ReturnType<typeof rangeOf>;

const RETURNED = Symbol("returned");

/** A reader decodes this much at a time, which bounds its own memory and its share of a slice. */
const BATCH_LIMIT: BatchLimit = { messages: 1024, bytes: 128 * 1024 };
/** Smaller, so that a reader of single records yields to the others while it handles a pull. */
const RECORDS_LIMIT: BatchLimit = { ...BATCH_LIMIT, messages: 32 };

/** One pass over a range, a record at a time. */
export function recordsOf<T>(
  source: Source<T>,
  options: RangeOptions | undefined,
): AsyncIterableIterator<LogRecord<T>> {
  return new OneByOne(new Iteration(source, options, RECORDS_LIMIT));
}

/**
 * One pass over a range, in batches. As on files, nothing happens until the first `next`, and
 * closing ends an endless follower but fails any other iteration.
 */
export class Iteration<T> implements AsyncIterableIterator<LogRecord<T>[]> {
  readonly #source: Source<T>;
  readonly #batches: AsyncGenerator<LogRecord<T>[], undefined>;
  readonly #stop = new AbortController();
  readonly #batchLimit: BatchLimit;
  #isEndless = false;

  constructor(source: Source<T>, options: RangeOptions | undefined, batchLimit = BATCH_LIMIT) {
    this.#source = source;
    this.#batchLimit = batchLimit;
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
    const isClosed = this.#source.closing.some((signal) => signal.reason === reason);
    if (reason === RETURNED || (isClosed && this.#isEndless)) return false;
    throw reason;
  }

  async *#run(options: RangeOptions | undefined): AsyncGenerator<LogRecord<T>[], undefined> {
    const range = rangeOf(options);
    this.#isEndless = range.follow && range.to === undefined;
    const signals = [...this.#source.closing, range.signal].filter((one) => one !== undefined);
    for (const signal of signals) signal.throwIfAborted();
    const stop = () => this.#stop.abort(signals.find((signal) => signal.aborted)?.reason);
    const watches = signals.map((signal) => onAbort(signal, stop));
    try {
      for await (const batch of this.#read(range)) {
        if (!this.mayGive()) return;
        yield batch;
      }
    } catch (error) {
      if (this.mayGive()) throw error;
    } finally {
      for (const stopWatching of watches) stopWatching();
    }
  }

  async *#read(range: Range): AsyncGenerator<LogRecord<T>[], undefined> {
    const { follow, to = Number.POSITIVE_INFINITY } = range;
    const stream = this.#source.stream.withSignal(this.#stop.signal);
    const start = range.from ?? this.#source.position?.();
    const retries = new RetryBudget(stream.link, follow);
    const bounds = await retries.retry(() => fetchBounds(stream));
    const { firstOffset, nextOffset } = bounds;
    const from = start ?? firstOffset;
    const isBehind = await retries.retry(() => isOvertaken(stream, bounds, from));
    if (isBehind || (from > nextOffset && !follow)) {
      throw outOfRange(from, firstOffset, nextOffset);
    }
    if (from >= to) return;
    const { feed, onPassed } = this.#source;
    const options = { from: start, to, follow, feed, batchLimit: this.#batchLimit };
    for await (const messages of new Scan(stream, bounds, options).batches()) {
      yield* this.#decode(messages, to);
      const passed = (messages.at(-1) as LogMessage).offset + 1;
      if (passed >= to) return;
      onPassed?.(passed);
    }
    // The last messages of the stream may have been deleted.
    if (!follow && this.mayGive()) onPassed?.(Math.min(to, nextOffset));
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
