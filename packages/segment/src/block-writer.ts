import { type Draft, ENTRY_OVERHEAD_BYTES, type Store } from "@log/store";
import { boundOfExtras, countOf, isPlain } from "./batch.js";
import {
  AFTER_GAP,
  BLOCK_BYTES,
  BLOCK_HEADER_BYTES,
  FIRST_OFFSET_AT,
  FIRST_TIMESTAMP_AT,
  FLAGS_AT,
  HAS_GAPS,
  HAS_HEADERS,
  HAS_KEY,
  HAS_PRODUCER,
  HAS_TIMESTAMP,
  IS_LATER,
  IS_TOMBSTONE,
  MAX_SPAN,
  MAX_TIMESTAMP_AT,
  RECORD_COUNT_AT,
  SPAN_AT,
} from "./block.js";
import { type Compressor, RAW_SIZE_BYTES } from "./compression.js";
import { putBytes, putVarint } from "./fields.js";
import { EncodedHeaders } from "./headers.js";
import type { Locator } from "./locator.js";
import type { Batch, Bytes, NewRecord, Summary } from "./types.js";

const COMPRESSED_BLOCK_BYTES = 16 * 1024;
const MAX_VARINT = 2 ** 31 - 1;

type Sink = Pick<Store, "reserve" | "commit">;
type Listener = Pick<Locator, "appended">;

/**
 * Encodes records straight into the store's write buffer. The last block stays open, so that small
 * appends share a header and a checksum until something needs them finished.
 */
export class BlockWriter {
  readonly #store: Sink;
  readonly #summary: Summary;
  readonly #locator: Listener;
  readonly #compressor: Compressor | undefined;
  readonly #blockBytes: number;
  /** The size of the open block with its header; 0 when none is open. */
  #length = 0;
  #firstOffset = 0;
  #timestamp = 0;
  #flags = 0;

  /** Keeps the offset, count and timestamp in `summary` up to date. */
  constructor(store: Sink, summary: Summary, locator: Listener, compressor?: Compressor) {
    this.#store = store;
    this.#summary = summary;
    this.#locator = locator;
    this.#compressor = compressor;
    this.#blockBytes = BLOCK_HEADER_BYTES + (compressor ? COMPRESSED_BLOCK_BYTES : BLOCK_BYTES);
  }

  /** What the open block will add to the store. */
  get openBytes(): number {
    return this.#length === 0 ? 0 : this.#length + ENTRY_OVERHEAD_BYTES;
  }

  /** Whether `offset` is in the open block or after it. */
  isOpenAt(offset: number): boolean {
    return this.#length > 0 && offset >= this.#firstOffset;
  }

  /** `bound` is from `measure`. All the room is found first, so a batch never stops halfway. */
  write(batch: Batch, bound: number, nowMs: number): void {
    const draft = this.#store.reserve(this.openBytes + bound);
    // A batch that may be cut into blocks starts its own, so that no earlier one depends on it.
    if (countOf(batch) > 1 && this.#length + bound > this.#blockBytes) this.finish();
    if (isPlain(batch)) {
      const { offset, timestamp, values } = batch;
      for (let at = 0; at < values.length; at = this.#fill(draft, values, at + 1)) {
        const value = values[at];
        const record: NewRecord = { offset: offset + at, timestamp, key: undefined, value };
        if (at === 0 && batch.producer !== undefined) record.producer = batch.producer;
        this.#add(draft, record, at === 0, nowMs);
      }
    } else {
      for (let at = 0; at < batch.length; at++) {
        this.#add(draft, batch[at] as NewRecord, at === 0, nowMs);
      }
    }
  }

  writeOne(record: NewRecord, bound: number, nowMs: number): void {
    this.#add(this.#store.reserve(this.openBytes + bound), record, true, nowMs);
  }

  /** Turns the open block, if there is one, into an entry. */
  finish(): void {
    if (this.#length > 0) this.#closeBlock(this.#store.reserve(this.#length), true);
  }

  discard(): void {
    this.#length = 0;
  }

  /** Adds values that differ in nothing else from the last record, while the block has room. */
  #fill({ bytes, start }: Draft, values: readonly Bytes[], from: number): number {
    const summary = this.#summary;
    const last = Math.min(values.length, from + this.#firstOffset + MAX_SPAN - summary.nextOffset);
    const limit = start + this.#blockBytes;
    let end = start + this.#length;
    let at = from;
    for (; at < last; at++) {
      const value = values[at] as Bytes;
      if (end + value.length >= limit) break;
      bytes[end] = 0;
      end = putBytes(bytes, end + 1, value);
    }
    this.#length = end - start;
    summary.nextOffset += at - from;
    summary.recordCount += at - from;
    return at;
  }

  #begin({ view, start }: Draft, offset: number, timestamp: number): void {
    view.setUint32(start + FIRST_OFFSET_AT, offset >>> 0, true);
    view.setUint32(start + FIRST_OFFSET_AT + 4, (offset / 2 ** 32) >>> 0, true);
    view.setFloat64(start + FIRST_TIMESTAMP_AT, timestamp, true);
    const summary = this.#summary;
    if (summary.recordCount === 0 || timestamp > summary.maxTimestamp) {
      summary.maxTimestamp = timestamp;
    }
    summary.nextOffset = offset;
    this.#firstOffset = offset;
    this.#timestamp = timestamp;
    this.#flags = 0;
    this.#length = BLOCK_HEADER_BYTES;
  }

  #add(draft: Draft, record: NewRecord, startsBatch: boolean, nowMs: number): void {
    const { offset, timestamp, key, value, producer } = record;
    const headers = record.headers && EncodedHeaders.of(record.headers);
    const extraBytes = headers || producer ? boundOfExtras(headers, producer) : 0;
    // Text is measured only by being written, so a block of other than ASCII may end up larger.
    const leastBytes = (key?.length ?? 0) + (value?.length ?? 0) + extraBytes;
    const isFull =
      this.#length + leastBytes >= this.#blockBytes || offset - this.#firstOffset >= MAX_SPAN;
    if (isFull && this.#length > 0) this.#closeBlock(draft, startsBatch);
    if (this.#length === 0) this.#begin(draft, offset, timestamp);

    const { bytes, view, start } = draft;
    const summary = this.#summary;
    const flagsAt = start + this.#length;
    let at = flagsAt + 1;
    let flags = 0;
    if (offset !== summary.nextOffset) {
      flags |= AFTER_GAP;
      this.#flags |= HAS_GAPS;
      view.setUint16(at, offset - summary.nextOffset, true);
      at += 2;
    }
    if (timestamp !== this.#timestamp) {
      const later = timestamp - this.#timestamp;
      const isLater = later > 0 && later <= MAX_VARINT;
      flags |= isLater ? IS_LATER : HAS_TIMESTAMP;
      at = isLater ? putVarint(bytes, at, later) : bytes.writeDoubleLE(timestamp, at);
      this.#timestamp = timestamp;
      if (timestamp > summary.maxTimestamp) summary.maxTimestamp = timestamp;
    }
    if (key !== undefined) {
      flags |= HAS_KEY;
      at = putBytes(bytes, at, key);
    }
    if (headers !== undefined) {
      flags |= HAS_HEADERS;
      at = putBytes(bytes, at, headers.text);
    }
    if (producer !== undefined) {
      flags |= HAS_PRODUCER;
      at = bytes.writeDoubleLE(producer.sequence, at);
      at = putBytes(bytes, at, producer.id);
    }
    if (value === undefined) {
      flags |= IS_TOMBSTONE;
      at = bytes.writeDoubleLE(record.deletedAt ?? nowMs, at);
    } else {
      at = putBytes(bytes, at, value);
    }
    bytes[flagsAt] = flags;
    this.#length = at - start;
    summary.nextOffset = offset + 1;
    summary.recordCount++;
  }

  #closeBlock(draft: Draft, endsBatch: boolean): void {
    if (this.#compressor !== undefined) this.#compress(draft, this.#compressor);
    const { view, start } = draft;
    const { nextOffset, recordCount, maxTimestamp } = this.#summary;
    view.setFloat64(start + MAX_TIMESTAMP_AT, maxTimestamp, true);
    view.setUint32(start + RECORD_COUNT_AT, recordCount, true);
    view.setUint16(start + SPAN_AT, nextOffset - this.#firstOffset, true);
    view.setUint8(start + FLAGS_AT, this.#flags);
    const position = this.#store.commit(this.#length, endsBatch);
    this.#length = 0;
    this.#locator.appended(position, this.#firstOffset, nextOffset, (this.#flags & HAS_GAPS) !== 0);
  }

  /** Leaves the block as it is unless that makes it smaller. */
  #compress({ bytes, view, start }: Draft, { flag, compress, minBytes }: Compressor): void {
    const raw = bytes.subarray(start + BLOCK_HEADER_BYTES, start + this.#length);
    if (raw.length < minBytes) return;
    const compressed = compress(raw);
    if (RAW_SIZE_BYTES + compressed.length >= raw.length) return;
    view.setUint32(start + BLOCK_HEADER_BYTES, raw.length, true);
    raw.set(compressed, RAW_SIZE_BYTES);
    this.#length = BLOCK_HEADER_BYTES + RAW_SIZE_BYTES + compressed.length;
    this.#flags |= flag;
  }
}
