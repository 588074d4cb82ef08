import { LogError } from "@log/errors";
import { ENTRY_OVERHEAD_BYTES, type Entry } from "@log/store";

// A block is the payload of one store entry: this header, then one or more records.
export const FIRST_OFFSET_AT = 0; // u64
export const FIRST_TIMESTAMP_AT = 8; // f64
/** Of the segment up to and including this block, as is the count. So the last block sums it up. */
export const MAX_TIMESTAMP_AT = 16; // f64
export const RECORD_COUNT_AT = 24; // u32
export const SPAN_AT = 28; // u16
export const FLAGS_AT = 30; // u8
export const BLOCK_HEADER_BYTES = 31;

export const MAX_SPAN = 0xffff;

export const DEFLATE = 1;
export const ZSTD = 2;
export const HAS_GAPS = 4;

// A record:  u8 flags | [u16 gap] | [varint later | f64 timestamp] | [varint, key] |
//            [varint, headers] | [f64 sequence, varint, producer] | varint, value  or  f64 time of deletion
export const HAS_KEY = 1;
export const IS_TOMBSTONE = 2;
export const AFTER_GAP = 4;
export const IS_LATER = 8;
export const HAS_TIMESTAMP = 16;
export const HAS_HEADERS = 32;
export const HAS_PRODUCER = 64;
export const KNOWN_RECORD_FLAGS = 127;

/** The most that a record takes beyond its key, value, headers and producer. */
const MAX_RECORD_OVERHEAD_BYTES = 1 + 2 + 8 + 5 + 8;

/** The most that one batch may take, with all its framing. */
export const MAX_BATCH_BYTES = 2 ** 30;

/** Larger blocks spread the cost of a checksum wider, and make a random read check more. */
export const BLOCK_BYTES = 2048;
const BLOCK_OVERHEAD_BYTES = ENTRY_OVERHEAD_BYTES + BLOCK_HEADER_BYTES;

/** The most that a batch can add to a store, given the total size of its keys and values. */
export function boundOf(contentBytes: number, count: number, span: number): number {
  const recordBytes = contentBytes + count * MAX_RECORD_OVERHEAD_BYTES;
  if (count === 1) return recordBytes + BLOCK_OVERHEAD_BYTES;
  // Any two neighbouring blocks are together over the size, or over the span, of one.
  const blocks = 1 + 2 * Math.floor(recordBytes / BLOCK_BYTES + span / MAX_SPAN);
  return recordBytes + Math.min(count, blocks) * BLOCK_OVERHEAD_BYTES;
}

export function firstOffsetOf({ view, start }: Entry): number {
  const at = start + FIRST_OFFSET_AT;
  const high = view.getUint32(at + 4, true);
  const low = view.getUint32(at, true);
  return high === 0 ? low : high * 2 ** 32 + low;
}

export function nextOffsetOf(block: Entry): number {
  return firstOffsetOf(block) + block.view.getUint16(block.start + SPAN_AT, true);
}

export function maxTimestampOf({ view, start }: Entry): number {
  return view.getFloat64(start + MAX_TIMESTAMP_AT, true);
}

export function recordCountOf({ view, start }: Entry): number {
  return view.getUint32(start + RECORD_COUNT_AT, true);
}

export function blockFlagsOf({ view, start }: Entry): number {
  return view.getUint8(start + FLAGS_AT);
}

export function isCompressed(block: Entry): boolean {
  return (blockFlagsOf(block) & (DEFLATE | ZSTD)) !== 0;
}

/** What a block's header says of its segment, up to and including that block. */
export function summaryAfter(block: Entry) {
  return {
    nextOffset: nextOffsetOf(block),
    recordCount: recordCountOf(block),
    maxTimestamp: maxTimestampOf(block),
  };
}

/** A block that is in no store, for the functions above. */
export function entryOf(bytes: Buffer): Entry {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    bytes,
    view,
    start: 0,
    end: bytes.length,
    position: 0,
    nextPosition: 0,
    endsBatch: true,
  };
}

/** Makes sure that an entry has a block header of our format. The functions above rely on it. */
export function asBlock(entry: Entry, path: string): Entry {
  if (entry.end - entry.start <= BLOCK_HEADER_BYTES) throw malformed(entry, path);
  const flags = blockFlagsOf(entry);
  if ((flags & ~HAS_GAPS) > ZSTD) throw unknownFlags(entry, path, flags);
  const next = nextOffsetOf(entry);
  if (next > Number.MAX_SAFE_INTEGER || next === firstOffsetOf(entry)) throw malformed(entry, path);
  return entry;
}

type Located = Pick<Entry, "position">;

export function malformed({ position }: Located, path: string, cause?: unknown): LogError {
  return new LogError(
    "LOG_CORRUPT",
    `${path} has an entry at position ${position} that is not a block of records. Restore a backup, or use verify and repair to save what is intact.`,
    cause === undefined ? undefined : { cause },
  );
}

export function unknownFlags({ position }: Located, path: string, flags: number): LogError {
  return new LogError(
    "LOG_UNSUPPORTED_FORMAT",
    `${path} has records at position ${position} with flags ${flags}, which this release does not know. Upgrade @log.`,
  );
}
