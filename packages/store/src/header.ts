import { LogError } from "@log/errors";
import { crc32, type File, readFully } from "@log/fs";
import { POLYNOMIAL } from "./checksum.js";

// The header:  magic | u16 version | u16 flags | u32 id | u32 checksum | mark 0 | mark 1
const MAGIC = "@logSTOR";
const VERSION = 1;
const IDENTITY_BYTES = 20;

// A mark:  u64 sequence | u64 synced bytes | note | u32 checksum
export const NOTE_BYTES = 40;
export const MARK_BYTES = 16 + NOTE_BYTES + 4;

/** The position of a store's first entry. */
export const FIRST_POSITION = IDENTITY_BYTES + 2 * MARK_BYTES;

/** A statement that the file was on disk up to `syncedBytes`. The higher sequence is the newer. */
export interface Mark {
  readonly sequence: number;
  readonly syncedBytes: number;
  readonly note: Buffer;
}

export function markPosition(sequence: number): number {
  return IDENTITY_BYTES + (sequence % 2) * MARK_BYTES;
}

export function encodeMark({ sequence, syncedBytes, note }: Mark, id: number): Buffer {
  const bytes = Buffer.alloc(MARK_BYTES);
  bytes.writeBigUInt64LE(BigInt(sequence), 0);
  bytes.writeBigUInt64LE(BigInt(syncedBytes), 8);
  bytes.set(note, 16);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4), id), MARK_BYTES - 4);
  return bytes;
}

export function encodeHeader(id: number): Buffer {
  const identity = Buffer.alloc(IDENTITY_BYTES);
  identity.write(MAGIC, "latin1");
  identity.writeUInt16LE(VERSION, 8);
  identity.writeUInt32LE(id, 12);
  identity.writeUInt32LE(crc32(identity.subarray(0, 16)), 16);
  const note = Buffer.alloc(NOTE_BYTES);
  const marks = [0, 1].map((sequence) =>
    encodeMark({ sequence, syncedBytes: FIRST_POSITION, note }, id),
  );
  return Buffer.concat([identity, ...marks]);
}

/** A header as found in a file, perhaps damaged. It reports; its callers decide. */
export class Header {
  readonly #bytes = Buffer.alloc(FIRST_POSITION);
  readonly #path: string;

  constructor(file: File, path: string) {
    this.#path = path;
    readFully(file, this.#bytes, 0);
  }

  get id(): number {
    return this.#bytes.readUInt32LE(12);
  }

  /** A mark's checksum, run backwards, gives the id. Two that agree outvote a damaged header. */
  get likelyId(): number {
    if (this.isIntact) return this.id;
    let state = ~this.#bytes.readInt32LE(markPosition(1) - 4);
    for (let at = markPosition(1) - 5; at >= markPosition(0); at--) {
      for (let bit = 0; bit < 8; bit++)
        state = state < 0 ? ((state ^ POLYNOMIAL) << 1) | 1 : state << 1;
      state ^= this.#bytes[at] as number;
    }
    return this.mark(1, ~state >>> 0) ? ~state >>> 0 : this.id;
  }

  /** Whether the part that never changes is undamaged. */
  get isIntact(): boolean {
    return this.#hasMagic && this.#bytes.readUInt32LE(16) === crc32(this.#bytes.subarray(0, 16));
  }

  /** These bytes mean the same in every version, so `isIntact` tells a newer file from damage. */
  checkFormat(): void {
    const version = this.#bytes.readUInt16LE(8);
    const flags = this.#bytes.readUInt16LE(10);
    if (!this.#hasMagic || (version === VERSION && flags === 0)) return;
    const advice = this.isIntact ? "Upgrade @log." : "Its checksum is wrong too: run verify.";
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `${this.#path} has format version ${version} and flags ${flags}, which this release does not know. ${advice}`,
    );
  }

  /** The mark in slot 0 or 1, unless it is damaged. */
  mark(slot: number, id: number): Mark | undefined {
    const bytes = this.#bytes.subarray(markPosition(slot), markPosition(slot) + MARK_BYTES);
    if (bytes.readUInt32LE(MARK_BYTES - 4) !== crc32(bytes.subarray(0, -4), id)) return undefined;
    const sequence = Number(bytes.readBigUInt64LE(0));
    const syncedBytes = Number(bytes.readBigUInt64LE(8));
    const isSane =
      Number.isSafeInteger(sequence + syncedBytes) &&
      sequence % 2 === slot &&
      syncedBytes >= FIRST_POSITION;
    return isSane ? { sequence, syncedBytes, note: bytes.subarray(16, -4) } : undefined;
  }

  newestMark(id: number): Mark | undefined {
    const [even, odd] = [this.mark(0, id), this.mark(1, id)];
    return even && odd ? (even.sequence > odd.sequence ? even : odd) : (even ?? odd);
  }

  get #hasMagic(): boolean {
    return this.#bytes.toString("latin1", 0, MAGIC.length) === MAGIC;
  }
}
