import type { LogRecord } from "../commit-log.js";
import { Queue } from "../support/queue.js";

const MIN_RECORDS = 1024;
/** Enough to keep every handler busy while the oldest record takes several times the usual. */
const RECORDS_PER_HANDLER = 16;
const MAX_BYTES = 32 * 1024 * 1024;

type RawRecord = LogRecord<Buffer | undefined>;

/** A record that has been read. Its offset is noted apart, since a handler may change the record. */
export interface Held {
  readonly record: RawRecord;
  readonly offset: number;
  readonly sizeBytes: number;
  isHandled: boolean;
}

/**
 * The records from the oldest unhandled one to the newest that has been read. Handled ones between
 * them count too, so its limits also bound what a stuck record makes the next run repeat.
 */
export class ReadAhead {
  readonly #maxRecords: number;
  readonly #held = new Queue<Held>();
  readonly #untaken = new Queue<Held>();
  #sizeBytes = 0;
  /** Every record below this has been added. */
  #readOffset: number;

  constructor(from: number, concurrency: number) {
    this.#readOffset = from;
    this.#maxRecords = Math.max(MIN_RECORDS, concurrency * RECORDS_PER_HANDLER);
  }

  /** Every record below this has been handled. */
  get position(): number {
    return this.#held.first?.offset ?? this.#readOffset;
  }

  get isEmpty(): boolean {
    return this.#held.length === 0;
  }

  get isFull(): boolean {
    return this.#held.length >= this.#maxRecords || this.#sizeBytes >= MAX_BYTES;
  }

  add(record: RawRecord): void {
    const held = { record, offset: record.offset, sizeBytes: sizeOf(record), isHandled: false };
    this.#held.push(held);
    this.#untaken.push(held);
    this.#sizeBytes += held.sizeBytes;
    this.pass(held.offset + 1);
  }

  /** Notes that no record below `offset` is still to come. */
  pass(offset: number): void {
    this.#readOffset = Math.max(this.#readOffset, offset);
  }

  /** Gives each record once, in order. */
  take(): Held | undefined {
    const held = this.#untaken.first;
    if (held !== undefined) this.#untaken.dropFirst();
    return held;
  }

  markHandled(held: Held): void {
    held.isHandled = true;
    for (let oldest = this.#held.first; oldest?.isHandled; oldest = this.#held.first) {
      this.#sizeBytes -= oldest.sizeBytes;
      this.#held.dropFirst();
    }
  }
}

function sizeOf({ key, value, headers }: RawRecord): number {
  let sizeBytes = (key?.length ?? 0) + (value?.length ?? 0);
  if (headers === undefined) return sizeBytes;
  for (const [name, text] of Object.entries(headers)) sizeBytes += name.length + text.length;
  return sizeBytes;
}
