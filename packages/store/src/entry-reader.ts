import { LogError } from "@log/errors";
import {
  ENTRY_FLAGS_AT,
  ENTRY_HEADER_BYTES,
  ENTRY_OVERHEAD_BYTES,
  type Entry,
  entryAt,
  entryFlagsOf,
  type Framing,
  KNOWN_FLAGS,
  type Region,
  regionOf,
} from "./entry.js";
import { EntryCursor } from "./entry-cursor.js";
import { prefetch } from "./prefetch.js";

/** How much a scan reads at a time. */
export const CHUNK_BYTES = 128 * 1024;
/** Enough for most entries, so that a look-up without a mapping is one read. */
const SCRATCH_BYTES = 4096;
/** Past this, the processor has noticed that a checksum reads in order, and fetches ahead itself. */
const MAX_PREFETCH_BYTES = 4096;

/** Goes from a store that is suspended to the one that is resumed in its place. */
let spareScratch: Region | undefined;

function takeScratch(): Region {
  const scratch = spareScratch ?? regionOf(Buffer.allocUnsafeSlow(SCRATCH_BYTES));
  spareScratch = undefined;
  return scratch;
}

/**
 * Held only to keep it alive. If a garbage collection frees every chunk of a scan, glibc gives the
 * memory back to the kernel, and the next chunks pay a page fault for each 4 KiB. The newest chunk
 * tends to lie above the others, and so keeps them in the heap.
 */
const anchor: { chunk?: Buffer } = {};

/** Fills `target` from `position`, and returns how many bytes there were. */
export type Source = (target: Uint8Array, position: number) => number;

/**
 * Finds valid entries in bytes that may be anything. It never throws over damage: whether that is
 * a torn tail or a loss is for its caller to say. No entry that it returns reaches past `limit`.
 */
export class EntryReader {
  readonly #path: string;
  readonly #framing: Framing;
  readonly #source: Source;
  #lastEntryBytes = 0;
  /** An entry is likely to be as large as the last that was looked up. */
  #prefetchBytes = ENTRY_OVERHEAD_BYTES;
  #scratch: Region | undefined;

  constructor(path: string, framing: Framing, source: Source) {
    this.#path = path;
    this.#framing = framing;
    this.#source = source;
  }

  /** The valid entry at `position` in a region that starts at byte 0 of the file, if any. */
  entryIn(region: Region, position: number, limit: number): Entry | undefined {
    if (position + ENTRY_OVERHEAD_BYTES > limit) return undefined;
    prefetch(region.bytes, position, Math.min(limit, position + this.#prefetchBytes));
    const sizeBytes = this.#framing.sizeAt(region.view, position, position);
    if (sizeBytes === 0 || position + sizeBytes > limit) return undefined;
    this.#prefetchBytes = Math.min(sizeBytes, MAX_PREFETCH_BYTES);
    if (!this.#framing.isIntact(region.view, position, position, sizeBytes)) return undefined;
    return this.#known(entryAt(region, position, position));
  }

  /** The valid entry at `position`, if any, in memory that the next call may overwrite. */
  borrow(position: number, limit: number): Entry | undefined {
    if (position + ENTRY_OVERHEAD_BYTES > limit) return undefined;
    this.#scratch ??= takeScratch();
    const { bytes, view } = this.#scratch;
    const count = this.#source(bytes.subarray(0, limit - position), position);
    const sizeBytes = count < ENTRY_OVERHEAD_BYTES ? 0 : this.#framing.sizeAt(view, 0, position);
    if (sizeBytes > count) return this.run(position, limit, sizeBytes)[0];
    if (sizeBytes === 0 || !this.#framing.isIntact(view, 0, position, sizeBytes)) return undefined;
    return this.#known(entryAt(this.#scratch, 0, position));
  }

  /**
   * The valid entries from `position` on, in new memory: about `maxBytes` of them, or the first if
   * it is larger. Empty when there is no valid entry at `position`.
   */
  run(position: number, limit: number, maxBytes: number = CHUNK_BYTES): Entry[] {
    const cursor = new EntryCursor({ reusesMemory: false });
    const entries: Entry[] = [];
    this.load(cursor, position, limit, maxBytes);
    while (cursor.next()) {
      entries.push(entryAt(cursor, cursor.start - ENTRY_HEADER_BYTES, cursor.position));
    }
    return entries;
  }

  /** Like `run`, for a cursor. Returns whether it has any entries. */
  load(cursor: EntryCursor, position: number, limit: number, maxBytes: number): boolean {
    let count = this.#fill(cursor, position, Math.min(limit - position, this.#chunkFor(maxBytes)));
    if (count < ENTRY_HEADER_BYTES) return false;
    const firstBytes = this.#framing.sizeAt(cursor.view, 0, position);
    if (firstBytes === 0 || position + firstBytes > limit) return false;
    if (firstBytes > count) count = this.#fill(cursor, position, firstBytes);

    this.#lastEntryBytes = firstBytes;
    const runBytes = this.#validBytes(cursor, position, count);
    cursor.begin(cursor, position, runBytes);
    return runBytes > 0;
  }

  /** Whether an entry begins at `position` and would end past `limit`, going by its header alone. */
  isCutOff(position: number, limit: number): boolean {
    const { view } = this.#read(position, Math.min(limit - position, ENTRY_HEADER_BYTES));
    if (view.byteLength < ENTRY_HEADER_BYTES) return true;
    return position + this.#framing.sizeAt(view, 0, position) > limit;
  }

  /** Bytes as they are, and fewer at the end of the file. */
  peek(position: number, lengthBytes: number): Buffer {
    return this.#read(position, lengthBytes).bytes;
  }

  /** Gives back the memory that `borrow` keeps. */
  shrink(): void {
    if (this.#scratch !== undefined) spareScratch = this.#scratch;
    this.#scratch = undefined;
  }

  /** The first position from `position` on that holds a valid entry, else `limit`. */
  findNext(position: number, limit: number): number {
    for (let base = position; base < limit; base += CHUNK_BYTES) {
      const { view } = this.#read(base, Math.min(limit - base, CHUNK_BYTES + ENTRY_HEADER_BYTES));
      const count = Math.min(CHUNK_BYTES, view.byteLength - ENTRY_HEADER_BYTES + 1);
      // The file has ended. A size that somebody else stated may lie any distance beyond.
      if (count <= 0) break;
      for (let at = 0; at < count; at++) {
        const sizeBytes = this.#framing.sizeAt(view, at, base + at);
        if (sizeBytes > 0 && this.run(base + at, limit, sizeBytes).length > 0) return base + at;
      }
    }
    return limit;
  }

  /** An entry that a chunk cuts in two is read twice. Guess that large ones are all of a size. */
  #chunkFor(maxBytes: number): number {
    const entryBytes = this.#lastEntryBytes;
    if (entryBytes * 16 < maxBytes || entryBytes > maxBytes) return maxBytes;
    return entryBytes * Math.round(maxBytes / entryBytes);
  }

  /** Leaves the cursor with no entries, and returns how many bytes there were. */
  #fill(cursor: EntryCursor, position: number, lengthBytes: number): number {
    if (!cursor.reusesMemory) {
      cursor.begin(this.#read(position, lengthBytes), position, 0);
      return cursor.bytes.length;
    }
    cursor.begin(cursor.reserve(lengthBytes), position, 0);
    return this.#source(cursor.bytes.subarray(0, Math.max(0, lengthBytes)), position);
  }

  /** How many of the first `count` bytes of `region` are whole, valid entries. */
  #validBytes(region: Region, position: number, count: number): number {
    const { view } = region;
    const framing = this.#framing;
    let framedBytes = 0;
    let flags = 0;
    while (framedBytes + ENTRY_OVERHEAD_BYTES <= count) {
      const sizeBytes = framing.sizeAt(view, framedBytes, position + framedBytes);
      if (sizeBytes === 0 || framedBytes + sizeBytes > count) break;
      flags |= view.getUint8(framedBytes + ENTRY_FLAGS_AT);
      framedBytes += sizeBytes;
    }
    const areKnown = (flags & ~KNOWN_FLAGS) === 0;
    if (areKnown && framing.isIntact(view, 0, position, framedBytes)) return framedBytes;

    // One of them is at fault, and those before it are good.
    let at = 0;
    while (at < framedBytes) {
      const entry = this.#intactAt(region, at, position + at);
      if (entry === undefined) break;
      at = entry.nextPosition - position;
    }
    return at;
  }

  #intactAt(region: Region, at: number, position: number): Entry | undefined {
    const entry = entryAt(region, at, position);
    const isIntact = this.#framing.isIntact(
      region.view,
      at,
      position,
      entry.nextPosition - position,
    );
    return isIntact ? this.#known(entry) : undefined;
  }

  #known(entry: Entry): Entry {
    if ((entryFlagsOf(entry) & ~KNOWN_FLAGS) === 0) return entry;
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `${this.#path} has an entry at position ${entry.position} with flags ${entryFlagsOf(entry)}, which this release does not know. Upgrade @log.`,
    );
  }

  #read(position: number, lengthBytes: number): Region {
    const bytes = Buffer.allocUnsafe(Math.max(0, lengthBytes));
    if (lengthBytes >= CHUNK_BYTES / 2 && lengthBytes <= CHUNK_BYTES * 2) anchor.chunk = bytes;
    const count = this.#source(bytes, position);
    return regionOf(count === bytes.length ? bytes : bytes.subarray(0, count));
  }
}
