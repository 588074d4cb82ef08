import type { Entry } from "@log/store";
import {
  AFTER_GAP,
  BLOCK_HEADER_BYTES,
  FIRST_TIMESTAMP_AT,
  firstOffsetOf,
  HAS_HEADERS,
  HAS_KEY,
  HAS_PRODUCER,
  HAS_TIMESTAMP,
  IS_LATER,
  IS_TOMBSTONE,
  isCompressed,
  KNOWN_RECORD_FLAGS,
  malformed,
  nextOffsetOf,
  unknownFlags,
} from "./block.js";
import { copyBytes, viewOf } from "./buffers.js";
import { decompress } from "./compression.js";
import { decodeHeaders } from "./headers.js";
import { PlainRecord, type RecordOf } from "./plain-record.js";
import type { BorrowedRecord, Producer, StoredRecord, TextRecord } from "./types.js";

/** Larger blocks hold one record, and so no neighbour that might be read next. */
const MAX_KEPT_BYTES = 32 * 1024;
const NO_BYTES = Buffer.alloc(0);
const NO_MEMORY = new ArrayBuffer(0);
const NO_VIEW = new DataView(NO_MEMORY);
const DELETED_AT_BYTES = 8;
/** A larger value gains nothing by being read as text, and may be too long for a string. */
const MAX_TEXT_BYTES = 64 * 1024;

/**
 * Walks through a block, and stands for each of its records in turn. The block's checksum has been
 * checked, yet nothing in it is trusted: a length that leads out of it is `LOG_CORRUPT`.
 */
export class BlockReader implements BorrowedRecord {
  /** Of the store, for errors. */
  path: string;
  /** Of the block. */
  position = 0;
  bytes: Buffer = NO_BYTES;
  offset = -1;
  timestamp = 0;
  keyStart = 0;
  keyEnd = 0;
  valueStart = 0;
  /** Also how far the walk has got, since a value is the last field of its record. */
  valueEnd = 0;
  #view: DataView = NO_VIEW;
  /** These two are the view's, and asking it for each record would be a call. */
  #memory: ArrayBufferLike = NO_MEMORY;
  #memoryStart = 0;
  /**
   * Of the last record that was shared, twice. The first is quick to compare. V8 keeps the second in a
   * box, since it began as no number, and records can share that instead of getting one each.
   */
  #lastTimestamp = 0;
  #boxedTimestamp: number | undefined;
  #end = 0;
  #nextOffset = 0;
  #stopOffset = 0;
  #flags = 0;
  #headersStart = 0;
  #headersEnd = 0;
  #sequenceAt = 0;
  #producerStart = 0;
  #producerEnd = 0;
  /** The last compressed block that `find` expanded, for a caller who reads its neighbours next. */
  #expanded: { position: number; raw: Buffer } | undefined;

  constructor(path: string) {
    this.path = path;
  }

  get hasKey(): boolean {
    return (this.#flags & HAS_KEY) !== 0;
  }

  get isTombstone(): boolean {
    return (this.#flags & IS_TOMBSTONE) !== 0;
  }

  get producer(): Producer | undefined {
    if ((this.#flags & HAS_PRODUCER) === 0) return undefined;
    const sequence = this.#view.getFloat64(this.#sequenceAt, true);
    if (!Number.isSafeInteger(sequence) || sequence < 0) throw malformed(this, this.path);
    return { id: this.bytes.toString("utf8", this.#producerStart, this.#producerEnd), sequence };
  }

  get deletedAt(): number | undefined {
    if (!this.isTombstone) return undefined;
    return this.#view.getFloat64(this.valueEnd - DELETED_AT_BYTES, true);
  }

  get contentBytes(): number {
    const flags = this.#flags;
    const keyBytes = flags & HAS_KEY ? this.keyEnd - this.keyStart : 0;
    const headerBytes = flags & HAS_HEADERS ? this.#headersEnd - this.#headersStart : 0;
    const producerBytes = flags & HAS_PRODUCER ? 8 + this.#producerEnd - this.#producerStart : 0;
    return keyBytes + headerBytes + producerBytes + this.valueEnd - this.valueStart;
  }

  /** Stands before the block's records below `to`. Returns the size of all of them, expanded. */
  enter(block: Entry, to: number): number {
    this.#enter(block, isCompressed(block) ? decompress(block, this.path) : undefined);
    this.#memory = this.#view.buffer;
    this.#memoryStart = this.#view.byteOffset;
    this.#nextOffset = nextOffsetOf(block);
    this.#stopOffset = Math.min(to, this.#nextOffset);
    return this.#end - this.valueEnd;
  }

  /** Moves to the next record. False if there is none, and the block has proved sound to its end. */
  next(): boolean {
    if (this.valueEnd < this.#end) {
      this.#step();
      if (this.offset < this.#stopOffset) return true;
    }
    this.#checkRest();
    return false;
  }

  /** Lets go of the block's memory. */
  leave(): void {
    this.bytes = NO_BYTES;
    this.#view = NO_VIEW;
    this.#memory = NO_MEMORY;
    this.#end = 0;
    this.#nextOffset = this.offset + 1;
  }

  /** The record as views of the block's memory. With `isCopy`, it has all that a copy must say. */
  share(isCopy: boolean): StoredRecord {
    const flags = this.#flags;
    const record = this.#record(
      flags & IS_TOMBSTONE ? undefined : this.#viewOf(this.valueStart, this.valueEnd),
    );
    if (isCopy && flags & IS_TOMBSTONE) record.deletedAt = this.deletedAt as number;
    if (isCopy && flags & HAS_PRODUCER) record.producer = this.producer;
    return record;
  }

  shareAsText(): TextRecord {
    const { valueStart, valueEnd } = this;
    if (this.isTombstone || valueEnd - valueStart > MAX_TEXT_BYTES) return this.share(false);
    return this.#record(this.bytes.toString("utf8", valueStart, valueEnd));
  }

  copy(): StoredRecord {
    const flags = this.#flags;
    const view = this.#view;
    const { keyStart, valueStart } = this;
    const record: StoredRecord = {
      offset: this.offset,
      timestamp: this.timestamp,
      key: flags & HAS_KEY ? copyBytes(view, keyStart, this.keyEnd - keyStart) : undefined,
      value:
        flags & IS_TOMBSTONE ? undefined : copyBytes(view, valueStart, this.valueEnd - valueStart),
    };
    if (flags & HAS_HEADERS) record.headers = this.#headers();
    return record;
  }

  /** Adds the records in `[from, to)` to `out`, as `share` gives them. */
  decode(block: Entry, from: number, to: number, out: StoredRecord[], isCopy = false): void {
    this.enter(block, to);
    while (this.next()) if (this.offset >= from) out.push(this.share(isCopy));
    this.leave();
  }

  /** A copy of the record at `offset`, if the block has it. */
  find(block: Entry, offset: number): StoredRecord | undefined {
    this.#enter(block, isCompressed(block) ? this.#expand(block) : undefined);
    while (this.valueEnd < this.#end && this.offset < offset) this.#step();
    if (this.offset < offset) throw malformed(this, this.path);
    const record = this.offset === offset ? this.copy() : undefined;
    this.leave();
    return record;
  }

  /** For when blocks have been taken back, and others may come to their positions. */
  forget(): void {
    this.#expanded = undefined;
  }

  #record<Value>(value: Value): RecordOf<Value> {
    const key = this.hasKey ? this.#viewOf(this.keyStart, this.keyEnd) : undefined;
    if (this.#lastTimestamp !== this.timestamp || this.#boxedTimestamp === undefined) {
      this.#lastTimestamp = this.timestamp;
      this.#boxedTimestamp = this.timestamp;
    }
    const record = new PlainRecord(this.offset, this.#boxedTimestamp, key, value);
    if (this.#flags & HAS_HEADERS) record.headers = this.#headers();
    return record;
  }

  #viewOf(start: number, end: number): Buffer {
    return viewOf(this.#memory, this.#memoryStart + start, end - start);
  }

  #expand(block: Entry): Buffer {
    if (this.#expanded?.position === block.position) return this.#expanded.raw;
    const raw = decompress(block, this.path);
    if (raw.length <= MAX_KEPT_BYTES) this.#expanded = { position: block.position, raw };
    return raw;
  }

  #enter(block: Entry, raw: Buffer | undefined): void {
    this.position = block.position;
    this.bytes = raw ?? block.bytes;
    this.#view = raw ? new DataView(raw.buffer, raw.byteOffset, raw.length) : block.view;
    this.valueEnd = raw ? 0 : block.start + BLOCK_HEADER_BYTES;
    this.#end = raw ? raw.length : block.end;
    this.offset = firstOffsetOf(block) - 1;
    this.timestamp = block.view.getFloat64(block.start + FIRST_TIMESTAMP_AT, true);
    if (!Number.isSafeInteger(this.timestamp)) throw malformed(this, this.path);
  }

  #checkRest(): void {
    while (this.valueEnd < this.#end && this.offset + 1 < this.#nextOffset) this.#step();
    if (this.valueEnd < this.#end || this.offset + 1 !== this.#nextOffset) {
      throw malformed(this, this.path);
    }
  }

  #step(): void {
    const at = this.valueEnd;
    const length = this.bytes[at + 1] as number;
    // The usual record, a short value and nothing else, in few enough steps to be inlined.
    if (this.bytes[at] === 0 && length < 0x80 && at + 2 + length <= this.#end) {
      this.#flags = 0;
      this.offset++;
      this.valueStart = at + 2;
      this.valueEnd = at + 2 + length;
    } else {
      this.#stepOverAny();
    }
  }

  #stepOverAny(): void {
    const flags = this.bytes[this.valueEnd++] as number;
    this.#flags = flags;
    this.offset++;
    if (flags > KNOWN_RECORD_FLAGS) throw unknownFlags(this, this.path, flags);
    if (flags & (AFTER_GAP | IS_LATER | HAS_TIMESTAMP)) this.#readOffsetAndTime(flags);
    if (flags & HAS_KEY) {
      this.keyStart = this.#take(this.#varint());
      this.keyEnd = this.valueEnd;
    }
    if (flags & (HAS_HEADERS | HAS_PRODUCER)) this.#passHeadersAndProducer(flags);
    if (flags & IS_TOMBSTONE) this.valueStart = this.#take(DELETED_AT_BYTES) + DELETED_AT_BYTES;
    else this.valueStart = this.#take(this.#varint());
  }

  #readOffsetAndTime(flags: number): void {
    if (flags & AFTER_GAP) this.offset += this.#view.getUint16(this.#take(2), true);
    if (flags & IS_LATER) this.timestamp += this.#varint();
    if (flags & HAS_TIMESTAMP) this.timestamp = this.#view.getFloat64(this.#take(8), true);
    if (!Number.isSafeInteger(this.timestamp)) throw malformed(this, this.path);
  }

  #passHeadersAndProducer(flags: number): void {
    if (flags & HAS_HEADERS) {
      this.#headersStart = this.#take(this.#varint());
      this.#headersEnd = this.valueEnd;
    }
    if (flags & HAS_PRODUCER) {
      this.#sequenceAt = this.#take(8);
      this.#producerStart = this.#take(this.#varint());
      this.#producerEnd = this.valueEnd;
    }
  }

  #headers(): Record<string, string> {
    const text = this.bytes.toString("utf8", this.#headersStart, this.#headersEnd);
    const headers = decodeHeaders(text);
    if (headers === undefined) throw malformed(this, this.path);
    return headers;
  }

  /** Moves past `count` bytes and returns where they start. */
  #take(count: number): number {
    const start = this.valueEnd;
    if (count > this.#end - start) throw malformed(this, this.path);
    this.valueEnd = start + count;
    return start;
  }

  #varint(): number {
    let value = 0;
    for (let shift = 0; shift <= 28 && this.valueEnd < this.#end; shift += 7) {
      const byte = this.bytes[this.valueEnd++] as number;
      if (shift === 28 && byte > 7) break;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw malformed(this, this.path);
  }
}
