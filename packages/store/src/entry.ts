import { checksum, checksumOfWord } from "./checksum.js";

// An entry:  u32 payload length | u8 flags | u24 guard | payload | u32 trailer
export const ENTRY_FLAGS_AT = 4;
export const ENTRY_HEADER_BYTES = 8;
export const ENTRY_TRAILER_BYTES = 4;
/** What an entry takes beyond its payload. */
export const ENTRY_OVERHEAD_BYTES = ENTRY_HEADER_BYTES + ENTRY_TRAILER_BYTES;
export const MAX_PAYLOAD_BYTES = 2 ** 30 + 2 ** 20;

/** The last entry of its batch. */
export const ENDS_BATCH = 1;
/** Every byte before this entry was on disk when it was written. */
export const FOLLOWS_SYNC = 2;
export const KNOWN_FLAGS = ENDS_BATCH | FOLLOWS_SYNC;

/** Memory, seen both ways. Both start at the same byte. */
export interface Region {
  readonly bytes: Buffer;
  readonly view: DataView;
}

/** An entry whose checksum has been checked. Its payload is `bytes` from `start` to `end`. */
export interface Entry extends Region {
  readonly start: number;
  readonly end: number;
  /** Where it is in the file. */
  readonly position: number;
  /** Where the entry after it is. */
  readonly nextPosition: number;
  readonly endsBatch: boolean;
}

export function regionOf({ buffer, byteOffset, length }: Uint8Array): Region {
  return {
    bytes: Buffer.from(buffer, byteOffset, length),
    view: new DataView(buffer, byteOffset, length),
  };
}

export function entryFlagsOf(entry: Entry): number {
  return entry.view.getUint8(entry.start - 4);
}

/** Describes the entry that lies at `at` in memory and at `position` in the file. */
export function entryAt({ bytes, view }: Region, at: number, position: number): Entry {
  const payloadBytes = view.getUint32(at, true);
  return {
    bytes,
    view,
    start: at + ENTRY_HEADER_BYTES,
    end: at + ENTRY_HEADER_BYTES + payloadBytes,
    position,
    nextPosition: position + ENTRY_OVERHEAD_BYTES + payloadBytes,
    endsBatch: (view.getUint8(at + 4) & ENDS_BATCH) !== 0,
  };
}

/**
 * Writes and checks the frames of one file.
 *
 * Each position has a seed, made from the file's id. An entry's trailer is chosen so that the
 * CRC of the whole entry, begun with the seed of its position, comes out as the seed of the next
 * position. So an entry is valid only in its own file and place, and one CRC over a run of entries
 * checks them all.
 */
export class Framing {
  readonly #id: number;

  constructor(id: number) {
    this.#id = id | 0;
  }

  /** Puts a header and a trailer around the payload that is already in place. */
  seal(view: DataView, at: number, position: number, payloadBytes: number, flags: number): void {
    const trailerAt = at + ENTRY_HEADER_BYTES + payloadBytes;
    const nextPosition = position + ENTRY_OVERHEAD_BYTES + payloadBytes;
    view.setUint32(at, payloadBytes, true);
    view.setInt32(at + 4, this.#guard(position, payloadBytes) | flags, true);
    const sum = checksum(view, at, trailerAt, this.#seed(position));
    view.setInt32(trailerAt, sum ^ this.#id ^ nextPosition, true);
  }

  /**
   * The whole size of the entry whose header is at `at`, or 0 if that is no header. The guard
   * rules out a damaged length before anything is allocated or summed on its word.
   */
  sizeAt(view: DataView, at: number, position: number): number {
    const payloadBytes = view.getUint32(at, true);
    if (payloadBytes > MAX_PAYLOAD_BYTES) return 0;
    const guard = view.getInt32(at + 4, true) & ~0xff;
    return guard === this.#guard(position, payloadBytes) ? ENTRY_OVERHEAD_BYTES + payloadBytes : 0;
  }

  /** Whether the `sizeBytes` at `at` are one or more whole, undamaged entries. */
  isIntact(view: DataView, at: number, position: number, sizeBytes: number): boolean {
    const sum = checksum(view, at, at + sizeBytes, this.#seed(position));
    return sum === this.#seed(position + sizeBytes);
  }

  #seed(position: number): number {
    return checksumOfWord(this.#id ^ position);
  }

  #guard(position: number, payloadBytes: number): number {
    return this.#seed(position + Math.imul(payloadBytes, 0x10001)) & ~0xff;
  }
}
