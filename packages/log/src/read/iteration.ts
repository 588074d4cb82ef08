import type { TextRecord } from "@log/segment";
import { type Range, READ_OPTIONS, rangeOf } from "../arguments/range.js";
import type { RecordCodec } from "../arguments/record-codec.js";
import type { LogRecord } from "../commit-log.js";
import { KeyWalk } from "../keys/key-walk.js";
import { onAbort } from "../support/abort.js";
import { Deferred } from "../support/deferred.js";
import { outOfRange } from "../support/errors.js";
import { ignore, Serial } from "../support/serial.js";
import type { ReadOptions } from "../types.js";
import { OneByOne } from "./one-by-one.js";
import { ReadPace } from "./read-pace.js";
import type { Reader } from "./reader.js";
import type { Sleeper } from "./wakeups.js";
import { Walk } from "./walk.js";

/** What a consumer adds to an iteration. */
export interface Owner {
  position(): number;
  /** Aborts, with `LOG_CLOSED`, when the consumer closes. */
  readonly closing: AbortSignal;
  /** Hears of offsets below which a forward iteration has given every record. */
  readonly onPassed?: (offset: number) => void;
}

const WHOLE_LOG = rangeOf();

type Result<T> = IteratorResult<LogRecord<T>[], undefined>;

/**
 * One pass over a range, in batches. Nothing happens, and no option is checked, until the first
 * `next`. Closing the log ends an endless follower and fails any other iteration, which would
 * otherwise pass for complete.
 *
 * It is no generator, because one that waits would keep its last batch in memory.
 */
export class Iteration<T> implements AsyncIterableIterator<LogRecord<T>[]> {
  readonly #reader: Reader;
  readonly #codec: RecordCodec<T>;
  readonly #options: ReadOptions | undefined;
  readonly #owner: Owner | undefined;
  readonly #pace: ReadPace;
  readonly #calls = new Serial();
  #range: Range = WHOLE_LOG;
  #begun: Promise<void> | undefined;
  #walk: Walk | undefined;
  #sleeper: Sleeper | undefined;
  /** Thrown once the records before the one that does not decode have been given. */
  #decodeFailure: { error: unknown } | undefined;
  #isReturned = false;
  #isDone = false;

  constructor(reader: Reader, codec: RecordCodec<T>, options?: ReadOptions, owner?: Owner) {
    this.#reader = reader;
    this.#codec = codec;
    this.#options = options;
    this.#owner = owner;
    this.#pace = new ReadPace(reader.slice);
  }

  next(): Promise<Result<T>> {
    if (this.#begun === undefined && !this.#isReturned) {
      this.#begun = this.#begin();
      this.#begun.catch(ignore);
    }
    return this.#calls.run(this.#advance);
  }

  /** Also ends a `next` that is waiting for a record. */
  return(): Promise<Result<T>> {
    this.#isReturned = true;
    this.#sleeper?.wake();
    return this.#calls.run(() => {
      this.#finish();
      return { done: true, value: undefined };
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  oneByOne(): AsyncIterableIterator<LogRecord<T>> {
    return new OneByOne(this, this.#pace);
  }

  /** Whether a record that has been read already may still be given. False ends the iteration. */
  mayGive(offset: number): boolean {
    if (this.#hasEnded()) return false;
    if (offset < this.#reader.firstOffset) this.#reader.check(offset);
    return true;
  }

  readonly #advance = async (): Promise<Result<T>> => {
    let value: LogRecord<T>[] | undefined;
    try {
      if (!this.#isDone && this.#walk === undefined) await this.#begun;
      if (!this.#isDone && this.#walk !== undefined) value = await this.#nextBatch(this.#walk);
    } finally {
      if (value === undefined) this.#finish();
    }
    return value === undefined ? { done: true, value } : { done: false, value };
  };

  #finish(): void {
    this.#isDone = true;
    this.#walk?.end();
  }

  async #begin(): Promise<void> {
    const range = rangeOf(this.#options, READ_OPTIONS);
    this.#checkOpen();
    range.signal?.throwIfAborted();
    this.#range = range;
    const { frontier, slice } = this.#reader;
    // A follower's end is not fixed now, so it can wait for its turn to look at the files.
    for (let pause = range.follow ? slice.pause() : undefined; ; pause = slice.turn()) {
      if (pause !== undefined) await pause;
      if (this.#hasEnded()) return;
      if (!frontier.refresh()) break;
    }
    const { firstOffset } = this.#reader;
    const from = range.from ?? this.#owner?.position() ?? firstOffset;
    if (from < firstOffset || (from > frontier.nextOffset && !range.follow)) {
      throw outOfRange(from, firstOffset, frontier.nextOffset);
    }
    const to = Math.min(range.to ?? Infinity, range.follow ? Infinity : frontier.nextOffset);
    const { reverse, key, limit = Infinity } = range;
    const bounds = { from, to, reverse, limit };
    this.#walk = key
      ? new KeyWalk(this.#reader, bounds, key)
      : new Walk(this.#reader, bounds, this.#codec.takesText);
  }

  /** `undefined` at the end. */
  async #nextBatch(walk: Walk): Promise<LogRecord<T>[] | undefined> {
    if (this.#decodeFailure !== undefined) throw this.#decodeFailure.error;
    const { reverse, durable } = this.#range;
    const { frontier, slice } = this.#reader;
    for (let left = walk.offsetsLeft(); !walk.isOver; left = walk.offsetsLeft()) {
      if (this.#hasEnded()) return undefined;
      this.#owner?.onPassed?.(walk.cursor.offset);
      const prepared = left > 0 ? walk.prepared() : undefined;
      if (prepared !== undefined) await this.#waitFor(prepared);
      await (left > 0 ? this.#pace.turn(left) : this.#sleep(walk));
      if (this.#hasEnded()) return undefined;
      frontier.reloadManifest();
      left = walk.offsetsLeft();
      if (left <= 0) continue;
      const { maxOffsets, maxBytes } = this.#pace.takeRun(left);
      const records = walk.step(maxOffsets, maxBytes);
      const newest = records.at(reverse ? 0 : -1);
      if (newest === undefined) continue;
      if (durable) await this.#untilDurable(newest.offset + 1);
      return this.#hasEnded() ? undefined : this.#decode(records);
    }
    this.#owner?.onPassed?.(walk.cursor.offset);
    // A caller who polls an empty range must let the writer run too.
    await slice.pause();
    return undefined;
  }

  async #sleep(walk: Walk): Promise<void> {
    const { failure } = this.#reader.frontier;
    if (failure !== undefined) throw failure;
    this.#sleeper = walk.sleep(this.#signals);
    await this.#sleeper.woken;
    this.#pace.grant();
  }

  /** For long work of the handle's, which goes on if this iteration ends. */
  async #waitFor(work: Promise<unknown>): Promise<void> {
    const { promise: woken, resolve: wake } = new Deferred();
    const leaves = this.#signals.map((signal) => onAbort(signal, wake));
    this.#sleeper = { woken, wake };
    void work.then(() => wake());
    await woken;
    for (const leave of leaves) leave();
  }

  get #signals(): AbortSignal[] {
    return [this.#range.signal, this.#owner?.closing].filter((one) => one !== undefined);
  }

  async #untilDurable(offset: number): Promise<void> {
    const { frontier, slice } = this.#reader;
    if (offset <= frontier.durableOffset) return;
    await frontier.makeDurable(offset);
    // One sync lets many readers go at once.
    await slice.turn();
  }

  #decode(records: TextRecord[]): LogRecord<T>[] {
    if (this.#codec.isPlain) return records as LogRecord<unknown>[] as LogRecord<T>[];
    const decoded: LogRecord<T>[] = [];
    try {
      for (const record of records) decoded.push(this.#codec.decode(record));
    } catch (error) {
      if (decoded.length === 0) throw error;
      this.#decodeFailure = { error };
    }
    return decoded;
  }

  /** True if it should end quietly. Throws if it should end otherwise. */
  #hasEnded(): boolean {
    const { signal, follow, to, limit } = this.#range;
    if (signal?.aborted) throw signal.reason;
    if (this.#reader.isClosed || this.#owner?.closing.aborted) {
      if (follow && to === undefined && limit === undefined) return true;
      this.#checkOpen();
    }
    return this.#isReturned;
  }

  #checkOpen(): void {
    this.#reader.checkOpen();
    this.#owner?.closing.throwIfAborted();
  }
}
