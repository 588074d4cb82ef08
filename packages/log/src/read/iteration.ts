import type { StoredRecord } from "@log/segment";
import { type Range, READ_OPTIONS, rangeOf } from "../arguments/range.js";
import type { RecordCodec } from "../arguments/record-codec.js";
import type { LogRecord } from "../commit-log.js";
import { outOfRange } from "../support/errors.js";
import type { ReadOptions } from "../types.js";
import type { Cursor, Reader } from "./reader.js";

/** What a consumer adds to an iteration. */
export interface Owner {
  position(): number;
  /** Aborts, with `LOG_CLOSED`, when the consumer closes. */
  readonly closing: AbortSignal;
}

/**
 * One pass over a range, in batches. Nothing happens, and no option is checked, until the first
 * `next`. Closing the log ends an endless follower and fails any other iteration, which would
 * otherwise pass for complete.
 */
export class Iteration<T> implements AsyncIterableIterator<LogRecord<T>[]> {
  readonly #reader: Reader;
  readonly #codec: RecordCodec<T>;
  readonly #owner: Owner | undefined;
  readonly #batches: AsyncGenerator<LogRecord<T>[], undefined>;
  readonly #returned = new AbortController();
  /** The same as the signal above, and far cheaper to ask for every record. */
  #isReturned = false;
  #range: Range | undefined;

  constructor(reader: Reader, codec: RecordCodec<T>, options?: ReadOptions, owner?: Owner) {
    this.#reader = reader;
    this.#codec = codec;
    this.#owner = owner;
    this.#batches = this.#run(options);
  }

  next(): Promise<IteratorResult<LogRecord<T>[], undefined>> {
    return this.#batches.next();
  }

  /** A bare generator would not return until a waiting `next` had got its record. */
  return(): Promise<IteratorResult<LogRecord<T>[], undefined>> {
    this.#isReturned = true;
    this.#returned.abort(null);
    return this.#batches.return(undefined);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** Whether a record that has been read already may still be given. False ends the iteration. */
  mayGive(offset: number): boolean {
    if (this.#hasEnded()) return false;
    if (offset < this.#reader.firstOffset) this.#reader.check(offset);
    return true;
  }

  async *#run(options: ReadOptions | undefined): AsyncGenerator<LogRecord<T>[], undefined> {
    const range = rangeOf(options, READ_OPTIONS);
    this.#checkOpen();
    range.signal?.throwIfAborted();
    this.#range = range;
    const reader = this.#reader;
    const { frontier } = reader;
    while (frontier.refresh()) {
      await reader.pacer.pause();
      if (this.#hasEnded()) return;
    }

    const from = range.from ?? this.#owner?.position() ?? reader.firstOffset;
    if (from < reader.firstOffset || (from > frontier.nextOffset && !range.follow)) {
      throw outOfRange(from, reader.firstOffset, frontier.nextOffset);
    }
    const to = Math.min(range.to ?? Infinity, range.follow ? Infinity : frontier.nextOffset);
    const cursor: Cursor = { offset: range.reverse ? to : from };

    while (range.reverse ? cursor.offset > from : cursor.offset < to) {
      if (this.#hasEnded()) return;
      const mayHaveMore = frontier.refresh();
      if (!range.reverse && cursor.offset >= frontier.nextOffset && !mayHaveMore) {
        if (frontier.failure !== undefined) throw frontier.failure;
        await frontier.wakeups.sleep(this.#signals(range));
        continue;
      }
      const records = this.#step(range, cursor, from, to);
      if (range.durable && records.length > 0) {
        await frontier.makeDurable(range.reverse ? to : cursor.offset);
        if (this.#hasEnded()) return;
      }
      if (records.length > 0) yield* this.#decode(records);
      await reader.pacer.pause();
    }
    // A caller who polls an empty range must let the writer run too.
    await reader.pacer.pause();
  }

  #step({ reverse }: Range, cursor: Cursor, from: number, to: number): StoredRecord[] {
    if (reverse) return this.#reader.backward(cursor, from);
    const { nextOffset } = this.#reader.frontier;
    return cursor.offset < nextOffset ? this.#reader.forward(cursor, Math.min(to, nextOffset)) : [];
  }

  /** The records before one that does not decode are given first. */
  *#decode(records: StoredRecord[]): Generator<LogRecord<T>[]> {
    if (this.#codec.isPlain) {
      yield records as LogRecord<unknown>[] as LogRecord<T>[];
      return;
    }
    const decoded: LogRecord<T>[] = [];
    try {
      for (const record of records) decoded.push(this.#codec.decode(record));
    } catch (error) {
      if (decoded.length > 0) yield decoded;
      throw error;
    }
    yield decoded;
  }

  /** True if it should end quietly. Throws if it should end otherwise. */
  #hasEnded(): boolean {
    const range = this.#range as Range;
    if (range.signal?.aborted) throw range.signal.reason;
    if (this.#reader.isClosed || this.#owner?.closing.aborted) {
      if (range.follow && range.to === undefined) return true;
      this.#checkOpen();
    }
    return this.#isReturned;
  }

  #checkOpen(): void {
    this.#reader.checkOpen();
    this.#owner?.closing.throwIfAborted();
  }

  #signals({ signal }: Range): AbortSignal[] {
    return [signal, this.#owner?.closing, this.#returned.signal].filter((one) => one !== undefined);
  }
}
