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
import type { Producer, StoredRecord } from "./types.js";

/** Larger blocks hold one record, and so no neighbour that might be read next. */
const MAX_KEPT_BYTES = 32 * 1024;
const NO_BYTES = Buffer.alloc(0);

/**
 * Decodes the blocks of one segment. Their checksums have been checked, yet nothing in them is
 * trusted: a length that leads out of its block is `LOG_CORRUPT`.
 */
export class BlockReader {
  readonly #path: string;
  /** The last compressed block that `find` expanded, for a caller who reads its neighbours next. */
  #expanded: { position: number; raw: Buffer } | undefined;

  // The walk through one block. Its memory is let go of at the end.
  #bytes: Buffer = NO_BYTES;
  #at = 0;
  #end = 0;
  #offset = 0;
  #timestamp = 0;
  #flags = 0;
  #keyStart = 0;
  #keyBytes = 0;
  #headersStart = 0;
  #headersEnd = 0;
  #sequenceAt = 0;
  #producerStart = 0;
  #producerEnd = 0;
  #valueBytes = 0;

  constructor(path: string) {
    this.#path = path;
  }

  /**
   * Adds the records in `[from, to)` to `out`, as views of the block's memory. Returns the size of
   * all its records, expanded.
   */
  decode(block: Entry, from: number, to: number, out: StoredRecord[], isCopy = false): number {
    this.#enter(block, isCompressed(block) ? decompress(block, this.#path) : undefined);
    const { buffer, byteOffset } = this.#bytes;
    const rawBytes = this.#end - this.#at;
    const nextOffset = nextOffsetOf(block);
    while (this.#at < this.#end && this.#offset + 1 < nextOffset) {
      this.#step(block);
      if (this.#offset < from || this.#offset >= to) continue;
      const flags = this.#flags;
      const valueStart = byteOffset + this.#at - this.#valueBytes;
      // Not one literal: once a few runs outlive a collection, V8 would put all its later objects in
      // the old generation, from where they keep their buffers alive and make collections slow.
      const record = {} as StoredRecord;
      record.offset = this.#offset;
      record.timestamp = this.#timestamp;
      record.key =
        flags & HAS_KEY ? viewOf(buffer, byteOffset + this.#keyStart, this.#keyBytes) : undefined;
      record.value =
        flags & IS_TOMBSTONE ? undefined : viewOf(buffer, valueStart, this.#valueBytes);
      if (flags & HAS_HEADERS) record.headers = this.#headersIn(this.#bytes, block);
      if (isCopy && flags & IS_TOMBSTONE) record.deletedAt = this.#bytes.readDoubleLE(this.#at - 8);
      if (isCopy && flags & HAS_PRODUCER) record.producer = this.#producer(block);
      out.push(record);
    }
    this.#bytes = NO_BYTES;
    if (this.#at < this.#end || this.#offset + 1 !== nextOffset) throw malformed(block, this.#path);
    return rawBytes;
  }

  /** A copy of the record at `offset`, if the block has it. */
  find(block: Entry, offset: number): StoredRecord | undefined {
    const raw = isCompressed(block) ? this.#expand(block) : undefined;
    this.#enter(block, raw);
    while (this.#at < this.#end && this.#offset < offset) this.#step(block);
    this.#bytes = NO_BYTES;
    if (this.#offset < offset) throw malformed(block, this.#path);
    if (this.#offset > offset) return undefined;
    const flags = this.#flags;
    const view = raw ? new DataView(raw.buffer, raw.byteOffset, raw.length) : block.view;
    const valueStart = this.#at - this.#valueBytes;
    const record: StoredRecord = {
      offset,
      timestamp: this.#timestamp,
      key: flags & HAS_KEY ? copyBytes(view, this.#keyStart, this.#keyBytes) : undefined,
      value: flags & IS_TOMBSTONE ? undefined : copyBytes(view, valueStart, this.#valueBytes),
    };
    if (flags & HAS_HEADERS) record.headers = this.#headersIn(raw ?? block.bytes, block);
    return record;
  }

  /** For when blocks have been taken back, and others may come to their positions. */
  forget(): void {
    this.#expanded = undefined;
  }

  #expand(block: Entry): Buffer {
    if (this.#expanded?.position === block.position) return this.#expanded.raw;
    const raw = decompress(block, this.#path);
    if (raw.length <= MAX_KEPT_BYTES) this.#expanded = { position: block.position, raw };
    return raw;
  }

  #enter(block: Entry, raw: Buffer | undefined): void {
    this.#bytes = raw ?? block.bytes;
    this.#at = raw ? 0 : block.start + BLOCK_HEADER_BYTES;
    this.#end = raw ? raw.length : block.end;
    this.#offset = firstOffsetOf(block) - 1;
    this.#timestamp = block.view.getFloat64(block.start + FIRST_TIMESTAMP_AT, true);
    if (!Number.isSafeInteger(this.#timestamp)) throw malformed(block, this.#path);
  }

  /** Moves past one record, whose value then ends at `#at`. */
  #step(block: Entry): void {
    const at = this.#at;
    const length = this.#bytes[at + 1] as number;
    // The usual record, a short value and nothing else, in few enough steps to be inlined.
    if (this.#bytes[at] === 0 && length < 0x80 && at + 2 + length <= this.#end) {
      this.#flags = 0;
      this.#offset++;
      this.#valueBytes = length;
      this.#at = at + 2 + length;
    } else {
      this.#stepOverAny(block);
    }
  }

  #stepOverAny(block: Entry): void {
    const flags = this.#bytes[this.#at++] as number;
    this.#flags = flags;
    this.#offset++;
    if (flags !== 0) this.#readOptionalFields(block, flags);
    this.#valueBytes = flags & IS_TOMBSTONE ? 8 : this.#varint(block);
    this.#take(block, this.#valueBytes);
  }

  #readOptionalFields(block: Entry, flags: number): void {
    if (flags > KNOWN_RECORD_FLAGS) throw unknownFlags(block, this.#path, flags);
    if (flags & AFTER_GAP) this.#offset += this.#bytes.readUInt16LE(this.#take(block, 2));
    if (flags & IS_LATER) this.#timestamp += this.#varint(block);
    if (flags & HAS_TIMESTAMP) this.#timestamp = this.#bytes.readDoubleLE(this.#take(block, 8));
    if (!Number.isSafeInteger(this.#timestamp)) throw malformed(block, this.#path);
    if (flags & HAS_KEY) {
      this.#keyBytes = this.#varint(block);
      this.#keyStart = this.#take(block, this.#keyBytes);
    }
    if (flags & HAS_HEADERS) {
      this.#headersStart = this.#take(block, this.#varint(block));
      this.#headersEnd = this.#at;
    }
    if (flags & HAS_PRODUCER) {
      this.#sequenceAt = this.#take(block, 8);
      this.#producerStart = this.#take(block, this.#varint(block));
      this.#producerEnd = this.#at;
    }
  }

  #headersIn(bytes: Buffer, block: Entry): Record<string, string> {
    const headers = decodeHeaders(bytes.toString("utf8", this.#headersStart, this.#headersEnd));
    if (headers === undefined) throw malformed(block, this.#path);
    return headers;
  }

  #producer(block: Entry): Producer {
    const sequence = this.#bytes.readDoubleLE(this.#sequenceAt);
    if (!Number.isSafeInteger(sequence) || sequence < 0) throw malformed(block, this.#path);
    return { id: this.#bytes.toString("utf8", this.#producerStart, this.#producerEnd), sequence };
  }

  /** Moves past `count` bytes and returns where they start. */
  #take(block: Entry, count: number): number {
    const start = this.#at;
    if (count > this.#end - start) throw malformed(block, this.#path);
    this.#at = start + count;
    return start;
  }

  #varint(block: Entry): number {
    let value = 0;
    for (let shift = 0; shift <= 28 && this.#at < this.#end; shift += 7) {
      const byte = this.#bytes[this.#at++] as number;
      if (shift === 28 && byte > 7) break;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw malformed(block, this.#path);
  }
}
