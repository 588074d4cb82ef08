import { isBlank, MAX_BLANK_BYTES } from "./blank-space.js";
import { corrupt } from "./corrupt.js";
import {
  ENTRY_HEADER_BYTES,
  ENTRY_TRAILER_BYTES,
  type Entry,
  entryFlagsOf,
  FOLLOWS_SYNC,
} from "./entry.js";
import { CHUNK_BYTES, type EntryReader } from "./entry-reader.js";

/** What a follower reads first of entries that blank space may follow. */
const FIRST_READ_BYTES = 2048;

/**
 * Finds the last whole batch in the part of a file that its mark does not cover.
 *
 * | At the first invalid byte                     | It is            | So                        |
 * | --------------------------------------------- | ---------------- | ------------------------- |
 * | the file ends                                 | a clean end      | stop                      |
 * | a later entry says that this byte was synced  | damage           | `LOG_CORRUPT`             |
 * | only blank space follows                      | a clean end      | stop                      |
 * | otherwise                                     | an unfinished or | stop at the last whole    |
 * |                                               | torn write       | batch before it           |
 */
export class Tail {
  /** The end of the last whole batch. */
  end: number;
  /** The position of that batch's last entry, if this scan has passed one. */
  lastPosition: number | undefined;
  /** The size of the file at the last `follow`. */
  fileBytes = 0;
  readonly #path: string;
  readonly #reader: EntryReader;
  /** How far entries are valid. Past `end` within a batch that is not whole. */
  #probe: number;
  /** The checksum that ends at `#probe`, while that is past `end`. */
  #trailer: Buffer | undefined;
  /** What `follow` last found no way past, so that it is not read again at every poll. */
  #stop: { fileBytes: number; header: Buffer } | undefined;
  /** Whether `follow` has met blank space. From then on it reads little more than what is new. */
  #hasMetBlankSpace = false;
  #readBytes = CHUNK_BYTES;

  constructor(path: string, reader: EntryReader, start: number) {
    this.#path = path;
    this.#reader = reader;
    this.end = start;
    this.#probe = start;
  }

  /** For a writer: reads one more chunk. Returns false when there is no more to find. */
  recover(fileBytes: number, inspect?: (entry: Entry) => void): boolean {
    if (this.#advance(fileBytes, CHUNK_BYTES, inspect) && this.#probe < fileBytes) return true;
    this.#refuseIfSynced(fileBytes);
    return false;
  }

  /** The same for a reader, who comes back for more, and beside a writer who may change the end. */
  follow(fileBytes: number): boolean {
    this.fileBytes = fileBytes;
    // A writer may take back an unfinished batch, and put another in its place.
    if (this.#probe > this.end && !this.#hasSameTrailer()) {
      this.#probe = this.end;
      this.#stop = undefined;
    }
    if (this.#isAtEnd(fileBytes) || this.#isStillStopped(fileBytes)) return false;
    this.#stop = undefined;
    const last = this.#advance(fileBytes, this.#readBytes);
    if (this.#probe >= fileBytes) return false;
    if (last !== undefined) {
      // Another look could find more each time, for as long as a quick writer goes on.
      const isOver = this.#hasMetBlankSpace && wasBlankAfter(last);
      this.#readBytes = isOver ? FIRST_READ_BYTES : Math.min(CHUNK_BYTES, this.#readBytes * 4);
      return !isOver && !this.#isAtEnd(fileBytes);
    }
    const header = this.#header();
    // All that follows the header of an entry that is still being written is its own payload.
    const isCutOff = this.#reader.isCutOff(this.#probe, fileBytes);
    // A write that the disk lost is blank too. This search finds that, and later a mark does.
    if (!isCutOff) this.#refuseIfSynced(fileBytes);
    this.#hasMetBlankSpace ||= isBlank(header);
    // The entry may have been finished, or replaced, since it was read.
    if (!isCutOff && this.#hasEntry(fileBytes)) return true;
    this.#stop = { fileBytes, header };
    return false;
  }

  /** Goes on from a later position, where a batch is known to end. */
  skipTo(position: number): void {
    this.end = position;
    this.lastPosition = undefined;
    this.#probe = position;
    this.#stop = undefined;
  }

  /** Makes the next `follow` try again where the last one stopped. */
  forgetStop(): void {
    this.#stop = undefined;
  }

  #isAtEnd(fileBytes: number): boolean {
    if (this.#probe >= fileBytes) return true;
    if (!this.#hasMetBlankSpace || !isBlank(this.#header())) return false;
    this.#readBytes = FIRST_READ_BYTES;
    return true;
  }

  #isStillStopped(fileBytes: number): boolean {
    if (this.#stop?.fileBytes !== fileBytes || !this.#stop.header.equals(this.#header()))
      return false;
    // An entry in blank space is finished with no change to its header or to the size of the file.
    const limit = Math.min(fileBytes, this.#probe + MAX_BLANK_BYTES);
    return this.#reader.isCutOff(this.#probe, limit) || !this.#hasEntry(fileBytes);
  }

  #hasEntry(fileBytes: number): boolean {
    return this.#reader.run(this.#probe, fileBytes, 64).length > 0;
  }

  /** Passes a run of entries, and returns the last of them. */
  #advance(
    fileBytes: number,
    maxBytes: number,
    inspect?: (entry: Entry) => void,
  ): Entry | undefined {
    const entries = this.#reader.run(this.#probe, fileBytes, maxBytes);
    for (const entry of entries) {
      inspect?.(entry);
      this.#probe = entry.nextPosition;
      if (!entry.endsBatch) continue;
      this.end = entry.nextPosition;
      this.lastPosition = entry.position;
    }
    const last = entries.at(-1);
    if (last?.endsBatch === false) {
      this.#trailer = Buffer.from(last.bytes.subarray(last.end, last.end + ENTRY_TRAILER_BYTES));
    }
    return last;
  }

  #hasSameTrailer(): boolean {
    const found = this.#reader.peek(this.#probe - ENTRY_TRAILER_BYTES, ENTRY_TRAILER_BYTES);
    return this.#trailer?.equals(found) === true;
  }

  #header(): Buffer {
    return this.#reader.peek(this.#probe, ENTRY_HEADER_BYTES);
  }

  #refuseIfSynced(fileBytes: number): void {
    if (!this.#isSyncedBeyond(this.#probe, fileBytes)) return;
    // A live writer may have rewritten these bytes since we saw them. They are final now.
    const stop = this.#firstInvalid(this.end, fileBytes);
    if (this.#isSyncedBeyond(stop, fileBytes) && this.#firstInvalid(this.end, fileBytes) === stop) {
      throw corrupt(this.#path, `is damaged at position ${stop}, which had been synced`);
    }
  }

  #firstInvalid(from: number, fileBytes: number): number {
    for (let position = from; ; ) {
      const last = this.#reader.run(position, fileBytes).at(-1);
      if (last === undefined) return position;
      position = last.nextPosition;
    }
  }

  #isSyncedBeyond(invalid: number, fileBytes: number): boolean {
    for (let position = invalid + 1; position < fileBytes; ) {
      const entries = this.#reader.run(position, fileBytes);
      if (entries.some((entry) => entryFlagsOf(entry) & FOLLOWS_SYNC)) return true;
      position = entries.at(-1)?.nextPosition ?? this.#reader.findNext(position + 1, fileBytes);
    }
    return false;
  }
}

/** Going by the bytes that were read along with it. */
function wasBlankAfter({ bytes, end }: Entry): boolean {
  const nextAt = end + ENTRY_TRAILER_BYTES;
  const header = bytes.subarray(nextAt, nextAt + ENTRY_HEADER_BYTES);
  return header.length === ENTRY_HEADER_BYTES && isBlank(header);
}
