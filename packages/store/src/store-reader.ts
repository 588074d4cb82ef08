import { checkInteger, checkKeys, LogError } from "@log/errors";
import { type File, type FileSystem, type Mapping, nodeFs, readFully } from "@log/fs";
import { checkPath } from "./arguments.js";
import { corrupt } from "./corrupt.js";
import { type Entry, Framing, type Region, regionOf } from "./entry.js";
import type { EntryCursor } from "./entry-cursor.js";
import { CHUNK_BYTES, EntryReader } from "./entry-reader.js";
import { FIRST_POSITION, Header, type Mark } from "./header.js";
import { Tail } from "./tail.js";

const MIN_MAPPING_BYTES = 64 * 1024;
/**
 * V8 counts a mapping as memory in use, so making a large one sets off a garbage collection. A
 * store that is opened for a few look-ups is read plainly, one for each of these in its size.
 */
const BYTES_PER_PLAIN_READ = 1024 * 1024;
/** A store that has been suspended may soon be again, so it has to earn its mapping first. */
const PLAIN_READS_AFTER_RESUME = 256;

export interface StoreReaderOptions {
  fs?: FileSystem;
  /** For a finished store whose size is known: exactly this much is read, and it must be whole. */
  sizeBytes?: number;
}

/**
 * Reads a store and never changes it. Any number can work beside one writer, in any process, and
 * they see whole batches only. One caller at a time.
 */
export class StoreReader {
  readonly path: string;
  /** A random 32-bit number, fixed when the file was made. It salts the checksums. */
  readonly id: number;
  /** @internal */
  protected file: File;
  /** @internal */
  protected readonly framing: Framing;
  /** @internal */
  protected readonly entries: EntryReader;
  /** @internal */
  protected lastMark: Mark;
  /** @internal The whole batches that are in the file. */
  protected readonly tail: Tail;
  /** @internal */
  protected isClosed = false;
  readonly #finished: { fs: FileSystem; sizeBytes: number } | undefined;
  #isSuspended = false;
  /** A finished file that someone has cut short must not be touched past its real end. */
  #presentBytes = Number.POSITIVE_INFINITY;
  #mapped: (Region & { mapping: Mapping }) | undefined;
  #canMap = true;
  #plainReads = 0;

  /** Reads the header only, so it starts out seeing what is marked as synced. See `refresh`. */
  static openReader(path: string, options: StoreReaderOptions = {}): StoreReader {
    checkPath(path);
    checkKeys("StoreReader", options, ["fs", "sizeBytes"]);
    const { fs = nodeFs(), sizeBytes } = options;
    if (sizeBytes !== undefined) checkInteger("sizeBytes", sizeBytes);
    const file = fs.open(path, "read");
    try {
      return new StoreReader(file, path, sizeBytes === undefined ? undefined : { fs, sizeBytes });
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** @internal */
  protected constructor(
    file: File,
    path: string,
    finished?: { fs: FileSystem; sizeBytes: number },
  ) {
    const header = new Header(file, path);
    header.checkFormat();
    const mark = header.isIntact ? header.newestMark(header.id) : undefined;
    if (mark === undefined) throw corrupt(path, "has a damaged header, or is not a store");
    this.path = path;
    this.id = header.id;
    this.file = file;
    this.framing = new Framing(this.id);
    this.entries = new EntryReader(path, this.framing, (target, at) => this.readBytes(target, at));
    this.lastMark = mark;
    this.tail = new Tail(path, this.entries, finished?.sizeBytes ?? mark.syncedBytes);
    this.#finished = finished;
    if (finished) this.#presentBytes = file.size();
    else this.measureFile();
  }

  /** The position after the last entry. */
  get sizeBytes(): number {
    return this.tail.end;
  }

  /**
   * Whether the file goes on after its last entry, as far as this handle knows. A writer may fill that
   * space through a mapping, of which no watcher is told.
   */
  get hasBlankSpace(): boolean {
    return this.tail.fileBytes > this.tail.end;
  }

  /** What the writer noted with its newest mark. All zeros if it noted nothing. */
  get note(): Buffer {
    return Buffer.from(this.lastMark.note);
  }

  /** The position of the last entry in the file, if it was written after the mark we started at. */
  get lastPosition(): number | undefined {
    return this.tail.lastPosition;
  }

  /** A copy of the payload of the entry at `position`. */
  read(position: number): Buffer {
    this.#checkPosition(position, this.sizeBytes - 1);
    const entry = this.borrow(position);
    if (entry === undefined) throw this.#damageAt(position);
    return Buffer.from(entry.bytes.subarray(entry.start, entry.end));
  }

  /**
   * The valid entry at `position`, if there is one, without a copy. Its memory may be a mapping of
   * the file: never write to it, and never touch it after the next call on this store.
   */
  borrow(position: number): Entry | undefined {
    this.checkOpen();
    if (!Number.isInteger(position) || position < FIRST_POSITION) return undefined;
    const limit = Math.min(this.mappableBytes, this.#presentBytes);
    const mapped = position < limit ? this.#mappedUpTo(limit) : undefined;
    if (mapped !== undefined) return this.entries.entryIn(mapped, position, limit);
    return this.entries.borrow(position, this.limitFor(position));
  }

  /**
   * The entries from `position` on, in memory that is the caller's: about `maxBytes` of them and at
   * least one. Empty only at the end of the store; damage at `position` is `LOG_CORRUPT`.
   */
  scan(position: number = FIRST_POSITION, maxBytes: number = CHUNK_BYTES): Entry[] {
    this.#checkPosition(position, this.sizeBytes);
    checkInteger("maxBytes", maxBytes);
    if (position === this.sizeBytes) return [];
    const entries = this.entries.run(position, this.limitFor(position), Math.max(maxBytes, 64));
    if (entries.length === 0) throw this.#damageAt(position);
    return entries;
  }

  /** Like `scan`, but gives the entries to `cursor`, in place of those that it had. */
  load(cursor: EntryCursor, position: number, maxBytes: number = CHUNK_BYTES): void {
    this.#checkPosition(position, this.sizeBytes);
    const runBytes = Math.max(checkInteger("maxBytes", maxBytes), 64);
    if (position === this.sizeBytes) cursor.begin(cursor, position, 0);
    else if (!this.entries.load(cursor, position, this.limitFor(position), runBytes)) {
      throw this.#damageAt(position);
    }
  }

  /** Every entry in order, as a position and a payload that is the caller's. */
  *[Symbol.iterator](): Generator<{ position: number; payload: Buffer }> {
    for (let next = FIRST_POSITION; next < this.sizeBytes; ) {
      for (const { position, nextPosition, bytes, start, end } of this.scan(next)) {
        yield { position, payload: bytes.subarray(start, end) };
        next = nextPosition;
      }
    }
  }

  /** The first valid entry after the damage at `position`, or `sizeBytes` if there is none. */
  skipDamage(position: number): number {
    this.#checkPosition(position, this.sizeBytes);
    return this.entries.findNext(position + 1, this.limitFor(position));
  }

  /**
   * Takes in some of what the writer has flushed since. Returns true if there may be more, so that
   * the caller can choose between `while (store.refresh());` and pausing in between.
   */
  refresh(): boolean {
    this.checkOpen();
    if (this.#finished) return false;
    const mark = new Header(this.file, this.path).newestMark(this.id);
    const { sequence } = this.lastMark;
    if (mark !== undefined && mark.syncedBytes >= this.lastMark.syncedBytes) this.lastMark = mark;
    if (this.lastMark.syncedBytes > this.tail.end) {
      this.tail.skipTo(this.lastMark.syncedBytes);
    } else if (this.lastMark.sequence !== sequence) {
      // A writer that has recovered the file writes a mark, and may have replaced its end.
      this.tail.forgetStop();
    }
    return this.tail.follow(this.measureFile());
  }

  /**
   * Lets go of a finished store's descriptor and mapping until `resume`, which costs far less than
   * to open it again. Meanwhile reads are `LOG_CLOSED`.
   */
  suspend(): void {
    this.checkOpen();
    if (this.#finished === undefined) {
      throw new LogError(
        "LOG_INVALID_ARGUMENT",
        `${this.path} may still grow, so it must stay open.`,
      );
    }
    this.#closeFile();
    this.entries.shrink();
    this.#isSuspended = true;
  }

  /** If it throws, the store stays suspended. */
  resume(): void {
    if (this.#isSuspended && !this.isClosed && this.#finished !== undefined) {
      // Its header need not be read again: no entry of another file would pass the checksum.
      this.file = this.#finished.fs.open(this.path, "read");
      this.#plainReads = -PLAIN_READS_AFTER_RESUME;
      this.#isSuspended = false;
    }
    this.checkOpen();
  }

  /** Safe to call twice. */
  async close(): Promise<void> {
    this.release();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Closes at once, and writes nothing: a writer's buffer is lost. Not during a `sync`. */
  release(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (!this.#isSuspended) this.#closeFile();
  }

  /** @internal Unsynced bytes may be cut by the next writer, so they are never read as mapped. */
  protected get mappableBytes(): number {
    return this.#finished ? this.tail.end : this.lastMark.syncedBytes;
  }

  /** @internal How far a run of entries that starts at `position` may reach. */
  protected limitFor(_position: number): number {
    return this.tail.end;
  }

  /** @internal */
  protected readBytes(target: Uint8Array, position: number): number {
    return readFully(this.file, target, position);
  }

  /** @internal */
  protected measureFile(): number {
    const fileBytes = this.file.size();
    if (fileBytes >= this.tail.end) return fileBytes;
    throw corrupt(this.path, `ends at position ${fileBytes}, but once reached ${this.tail.end}`);
  }

  /** @internal */
  protected checkOpen(): void {
    if (this.isClosed || this.#isSuspended)
      throw new LogError("LOG_CLOSED", `${this.path} is closed.`);
  }

  #closeFile(): void {
    this.#mapped?.mapping.unmap();
    this.#mapped = undefined;
    this.file.close();
  }

  #damageAt(position: number): LogError {
    return corrupt(this.path, `has no valid entry at position ${position}`);
  }

  #checkPosition(position: number, max: number): void {
    this.checkOpen();
    checkInteger("position", position);
    if (position >= FIRST_POSITION && position <= max) return;
    throw new LogError(
      "LOG_OUT_OF_RANGE",
      `Position ${position} is outside ${this.path}, whose entries lie from ${FIRST_POSITION} to ${this.sizeBytes}.`,
    );
  }

  #mappedUpTo(sizeBytes: number): Region | undefined {
    if (this.#mapped !== undefined && sizeBytes <= this.#mapped.bytes.length) return this.#mapped;
    if (!this.#canMap || ++this.#plainReads * BYTES_PER_PLAIN_READ < sizeBytes) return undefined;
    if (this.#finished) {
      // It may have been cut short while it was suspended.
      this.#presentBytes = this.file.size();
      if (this.#presentBytes < sizeBytes) return undefined;
    }
    this.#mapped?.mapping.unmap();
    const roomy = Math.max(MIN_MAPPING_BYTES, Math.min(sizeBytes * 2, 2 ** 31 - 1), sizeBytes);
    const isFinished = this.#finished !== undefined;
    const mapping = this.file.map(isFinished ? sizeBytes : roomy, "store", isFinished);
    this.#mapped = mapping && { ...regionOf(mapping.bytes), mapping };
    this.#canMap = mapping !== undefined;
    return this.#mapped;
  }
}
