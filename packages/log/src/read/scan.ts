import type { BorrowedRecord } from "@log/segment";
import { checkKeys, describe, invalid } from "../arguments/checks.js";
import { rangeOf } from "../arguments/range.js";
import type { RecordCodec } from "../arguments/record-codec.js";
import type { LogRecord } from "../commit-log.js";
import { onAbort } from "../support/abort.js";
import { outOfRange } from "../support/errors.js";
import type { ScanCallback, ScanCursor, ScanOptions } from "../types.js";
import type { Reader } from "./reader.js";
import { Sweep } from "./sweep.js";

/**
 * Reading the clock costs more than lending a record. In each turn the count between two readings
 * doubles from one up to this, so a slow callback overruns the slice by little.
 */
const MAX_RECORDS_PER_CLOCK_READ = 256;

const NO_BYTES = Buffer.alloc(0);

/** What the callback sees. The walk reads nothing back from it, so a callback cannot mislead that. */
class Cursor<T> implements ScanCursor<T> {
  offset = 0;
  timestamp = 0;
  bytes: Buffer = NO_BYTES;
  valueStart = 0;
  valueEnd = 0;
  keyStart = -1;
  keyEnd = -1;
  isTombstone = false;
  /** A property, so that it also works when it is taken out of the cursor. */
  readonly record: () => LogRecord<T>;

  constructor(record: () => LogRecord<T>) {
    this.record = record;
  }
}

/** One call of `scan`. */
export class Scan<T> {
  readonly #reader: Reader;
  readonly #codec: RecordCodec<T>;
  readonly #callback: ScanCallback<T>;
  readonly #cursor = new Cursor(() => this.#copy());
  #signal: AbortSignal | undefined;
  /** To ask the signal costs more than to lend a record. */
  #isAborted = false;
  /** Set while a callback may be running. */
  #lent: BorrowedRecord | undefined;
  #recordsPerClockRead = 1;

  constructor(reader: Reader, codec: RecordCodec<T>, callback: ScanCallback<T>) {
    this.#reader = reader;
    this.#codec = codec;
    this.#callback = callback;
  }

  async run(options: ScanOptions = {}): Promise<void> {
    if (typeof this.#callback !== "function") {
      throw invalid(`scan takes a function, not ${describe(this.#callback)}.`);
    }
    checkKeys("scan", options, ["from", "to", "signal"]);
    const range = rangeOf(options);
    const { frontier, slice } = this.#reader;
    this.#signal = range.signal;
    for (this.#checkGoing(); frontier.refresh(); this.#checkGoing()) await slice.turn();
    const { firstOffset } = this.#reader;
    const { nextOffset } = frontier;
    const { from = firstOffset, to = nextOffset } = range;
    if (from < firstOffset || from > nextOffset) throw outOfRange(from, firstOffset, nextOffset);
    await slice.turn();
    const stopListening = this.#signal && onAbort(this.#signal, this.#noteAbort);
    try {
      await this.#lendAll(new Sweep(this.#reader, from), Math.min(to, nextOffset));
    } finally {
      stopListening?.();
      this.#lent = undefined;
      this.#cursor.bytes = NO_BYTES;
    }
  }

  async #lendAll(sweep: Sweep, to: number): Promise<void> {
    const { frontier, slice } = this.#reader;
    for (;;) {
      this.#checkGoing();
      frontier.reloadManifest();
      const outcome = this.#lendSome(sweep, to);
      if (outcome === false) return;
      if (outcome !== true && (await outcome) === false) return;
      this.#lent = undefined;
      const pause = slice.pause("bulk");
      if (pause === undefined) continue;
      await pause;
      this.#recordsPerClockRead = 1;
    }
  }

  /** True if there may be more, and false at the end. A callback's promise has to tell which. */
  #lendSome(sweep: Sweep, to: number): boolean | PromiseLike<unknown> {
    const reader = this.#reader;
    const callback = this.#callback;
    const cursor = this.#cursor;
    const { record } = sweep;
    const { firstOffset } = reader;
    const count = this.#recordsPerClockRead;
    this.#recordsPerClockRead = Math.min(2 * count, MAX_RECORDS_PER_CLOCK_READ);
    this.#lent = record;
    for (let left = count; left > 0; left--) {
      if (!sweep.next()) {
        this.#checkGoing();
        if (sweep.offset >= to) return false;
        sweep.load(to);
        return true;
      }
      // The callback may have closed the log or aborted, and a trim may have come during a pause.
      if (reader.isClosed || this.#isAborted) this.#checkGoing();
      if (record.offset < firstOffset) reader.check(record.offset);
      const { hasKey } = record;
      cursor.offset = record.offset;
      cursor.timestamp = record.timestamp;
      cursor.bytes = record.bytes;
      cursor.valueStart = record.valueStart;
      cursor.valueEnd = record.valueEnd;
      cursor.keyStart = hasKey ? record.keyStart : -1;
      cursor.keyEnd = hasKey ? record.keyEnd : -1;
      cursor.isTombstone = record.isTombstone;
      const result = callback(cursor);
      if (result !== undefined && (result === false || isThenable(result))) return result;
    }
    return true;
  }

  #copy(): LogRecord<T> {
    if (this.#lent !== undefined) return this.#codec.decode(this.#lent.copy());
    throw invalid(
      "A cursor is valid only during its callback. Call record() there, and keep that.",
    );
  }

  readonly #noteAbort = (): void => {
    this.#isAborted = true;
  };

  #checkGoing(): void {
    this.#signal?.throwIfAborted();
    this.#reader.checkOpen();
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && typeof (value as PromiseLike<unknown>)?.then === "function";
}
