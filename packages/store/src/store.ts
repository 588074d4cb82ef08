import { dirname } from "node:path";
import { checkInteger, checkKeys, LogError } from "@log/errors";
import { type File, type FileSystem, nodeFs, Pacer, readFully, writeFully } from "@log/fs";
import { type AllocationOptions, Allocator } from "./allocator.js";
import { checkAllocation, checkBytes, checkPath, measure } from "./arguments.js";
import { findBlankSpace, tornBytesOf } from "./blank-space.js";
import { corrupt } from "./corrupt.js";
import {
  ENDS_BATCH,
  ENTRY_OVERHEAD_BYTES,
  type Entry,
  entryAt,
  FOLLOWS_SYNC,
  MAX_PAYLOAD_BYTES,
} from "./entry.js";
import { CHUNK_BYTES } from "./entry-reader.js";
import { encodeMark, markPosition, NOTE_BYTES } from "./header.js";
import { type Spare, writeSpare } from "./spare.js";
import { StoreReader } from "./store-reader.js";
import { type Draft, WriteBuffer } from "./write-buffer.js";

export interface StoreOptions {
  fs?: FileSystem;
  /** How much `append` gathers before it writes. 64 KiB by default; 0 writes each at once. */
  bufferBytes?: number;
  /** Sees each entry that recovery reads, before anything is changed. Throw to stop the open. */
  inspect?: (entry: Entry) => void;
  /** From `createSpare`. It becomes the new store, which then takes one sync instead of two. */
  spare?: Spare | undefined;
  /** Keeps blank space after the last entry, where that makes frequent syncs of small writes cheaper. */
  allocateAhead?: AllocationOptions | undefined;
}

/**
 * Buffered, checksummed entries in one file. It takes no lock and has no queue: there is one
 * writer, who may append, flush and read during a `sync`, but not start another.
 */
export class Store extends StoreReader {
  #cutBytes = 0;
  readonly #bufferBytes: number;
  readonly #buffer = new WriteBuffer();
  readonly #allocator: Allocator | undefined;
  #lastBuffered = 0;
  #syncedBytes = this.lastMark.syncedBytes;
  /** Counts changes to the file, so that a sync knows which of them it covered. */
  #changes = 0;
  #syncedChanges = 0;
  #markChange = 0;
  /** Set until a mark's write has succeeded. */
  #isMarkTorn = false;
  #failure: unknown;

  /** Makes an empty store, durably, in the place of any file at `path`. */
  static async create(path: string, options: StoreOptions = {}): Promise<Store> {
    const { fs, ...settings } = settingsOf(path, options);
    // The header is written under another name, so that a file called `path` always has one.
    const spare = options.spare ?? (await writeSpare(fs, `${path}.tmp`));
    let file: File | undefined;
    try {
      await fs.rename(spare.path, path);
      await fs.syncDirectory(dirname(path));
      file = fs.open(path, "write");
      const store = new Store(file, path, settings);
      if (store.id !== spare.id) throw corrupt(path, "is not the spare that was made for it");
      return store;
    } catch (error) {
      file?.close();
      await fs.remove(spare.path).catch(() => {});
      throw error;
    }
  }

  /** Does the first half of a `create` in the same directory, for when its name is not known yet. */
  static async createSpare(path: string, options: Pick<StoreOptions, "fs"> = {}): Promise<Spare> {
    return writeSpare(settingsOf(path, options).fs, path);
  }

  /** Opens the store at `path` for writing and cuts off a torn tail, or makes it if missing. */
  static async open(path: string, options: StoreOptions = {}): Promise<Store> {
    const { fs, ...settings } = settingsOf(path, options);
    if (fs.stat(path) === undefined) return Store.create(path, options);
    const file = fs.open(path, "write");
    try {
      const store = new Store(file, path, settings);
      await store.#recover(options.inspect);
      return store;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private constructor(file: File, path: string, { bufferBytes, allocateAhead }: Settings) {
    super(file, path);
    this.#bufferBytes = bufferBytes;
    this.#allocator = allocateAhead && Allocator.for(file, allocateAhead);
  }

  /** How many bytes of torn tail `open` cut off. */
  get cutBytes(): number {
    return this.#cutBytes;
  }

  /** The position that the next entry gets. */
  override get sizeBytes(): number {
    return this.tail.end + this.#buffer.length;
  }

  get bufferedBytes(): number {
    return this.#buffer.length;
  }

  /** Everything below this position is in the kernel. */
  get flushedBytes(): number {
    return this.tail.end;
  }

  /** Everything below this position is on disk. */
  get syncedBytes(): number {
    return this.#syncedBytes;
  }

  /** The header says that everything below this position is on disk. */
  get markedBytes(): number {
    return this.lastMark.syncedBytes;
  }

  /** Whether small writes that come in quick succession go through a mapping. */
  get isMapped(): boolean {
    return this.#allocator?.mapped?.isWorking === true;
  }

  override get hasBlankSpace(): boolean {
    return this.#allocator?.hasSpaceAfter(this.tail.end) === true;
  }

  /** Whether a `sync` would have anything to do. */
  get isDirty(): boolean {
    return this.#buffer.length > 0 || this.#changes > this.#syncedChanges;
  }

  /**
   * Copies `payload` into a new entry and returns its position. If it throws, nothing is added;
   * after `LOG_IO`, sync before appending more, for the reason given at `discard`.
   */
  append(payload: Uint8Array): number {
    return this.appendBatch([payload]);
  }

  /** Likewise for entries that survive a crash together or not at all. Gives the first position. */
  appendBatch(payloads: readonly Uint8Array[]): number {
    const batchBytes = measure(payloads);
    if (this.#buffer.length + batchBytes > this.#bufferBytes) this.flush();
    const position = this.sizeBytes;
    this.reserve(batchBytes);
    payloads.forEach((payload, at) => {
      this.#buffer.bytes.set(payload, this.#buffer.start);
      this.commit(payload.length, at === payloads.length - 1);
    });
    try {
      if (batchBytes > this.#bufferBytes) this.flush();
    } catch (error) {
      this.discard();
      throw error;
    }
    return position;
  }

  /**
   * For encoders that would rather not copy: room for the next payload in the write buffer, with
   * what was drafted there so far. Neither this nor `commit` ever flushes.
   */
  reserve(payloadBytes: number): Draft {
    this.#checkWritable();
    if (!(payloadBytes <= this.#buffer.roomBytes)) {
      this.#buffer.grow(checkInteger("payloadBytes", payloadBytes, 0, MAX_PAYLOAD_BYTES));
    }
    return this.#buffer;
  }

  /** Makes the draft an entry and returns its position. End a batch before the next flush. */
  commit(payloadBytes: number, endsBatch: boolean): number {
    this.#checkWritable();
    checkInteger("payloadBytes", payloadBytes, 0, this.#buffer.roomBytes);
    const position = this.sizeBytes;
    const flags =
      (endsBatch ? ENDS_BATCH : 0) | (position === this.#syncedBytes ? FOLLOWS_SYNC : 0);
    this.framing.seal(this.#buffer.view, this.#buffer.length, position, payloadBytes, flags);
    this.#buffer.length += ENTRY_OVERHEAD_BYTES + payloadBytes;
    this.#lastBuffered = position;
    return position;
  }

  /**
   * Hands the buffer to the kernel, where it survives the death of this process. If that fails,
   * batches that were written whole count as flushed, since readers may have seen them. The rest
   * stays in the buffer, for another `flush` or for `discard`.
   */
  flush(): void {
    this.#checkWritable();
    const { bytes, length } = this.#buffer;
    if (length === 0) return;
    this.#changes++;
    let written = 0;
    try {
      if (this.#allocator?.mapped?.tryWrite(bytes, length, this.tail.end)) written = length;
      while (written < length) {
        written += this.file.write(bytes, written, length - written, this.tail.end + written);
      }
    } catch (error) {
      this.#keepWholeBatches(written);
      throw error;
    }
    this.#flushed(length, this.#lastBuffered);
    this.#allocator?.onWritten(this.tail.end, length);
  }

  /** Cuts off the blank space of `allocateAhead`. The file's new size reaches the disk with the next sync. */
  giveBackSpace(): void {
    this.#checkWritable();
    if (this.#allocator?.giveBack(this.tail.end)) this.#changes++;
  }

  /**
   * Drops the buffer, and any part of it that a failed flush left in the file. Sync before writing
   * more: else a power loss could join pieces of the dropped batch to the one in its place.
   */
  discard(): void {
    this.#checkWritable();
    this.#buffer.consume(this.#buffer.length);
    this.#changes++;
    this.#allocator?.reset();
    try {
      this.file.truncate(this.tail.end);
    } catch (cause) {
      const message = `Cannot take back a failed write to ${this.path}. Close and reopen.`;
      this.#failure = new LogError("LOG_FAILED", message, { cause });
      throw this.#failure;
    }
  }

  /** Flushes, and waits for the disk. After a failure here every write is `LOG_FAILED`. */
  async sync(): Promise<void> {
    this.flush();
    if (!this.isDirty) return;
    const [flushedBytes, changes] = [this.tail.end, this.#changes];
    this.#buffer.shrink();
    try {
      await this.file.sync();
    } catch (error) {
      this.#failure = error;
      throw error;
    }
    this.#syncedBytes = flushedBytes;
    this.#syncedChanges = changes;
  }

  /**
   * Records in the header how far the file is synced. The next open starts reading there, and takes
   * no damage before it for a torn tail. The mark itself reaches the disk with the next sync.
   * @param note Up to 40 bytes of the caller's that describe the store up to `syncedBytes`.
   */
  mark(note: Uint8Array = this.lastMark.note): void {
    this.#checkWritable();
    checkBytes("A note", note);
    if (note.length > NOTE_BYTES) {
      throw new LogError("LOG_TOO_LARGE", `A note has at most ${NOTE_BYTES} bytes.`);
    }
    const padded = Buffer.concat([note], NOTE_BYTES);
    if (this.markedBytes === this.#syncedBytes && padded.equals(this.lastMark.note)) return;
    this.#writeMark(padded);
  }

  /** A writer is never behind. */
  override refresh(): boolean {
    this.checkOpen();
    return false;
  }

  /** Syncs, marks and releases. It releases even if it throws, and is safe to call twice. */
  override async close(): Promise<void> {
    if (this.isClosed) return;
    try {
      await this.sync();
      this.mark();
      this.giveBackSpace();
      await this.sync();
    } finally {
      this.release();
    }
  }

  override release(): void {
    this.#allocator?.reset();
    super.release();
  }

  /** @internal */
  protected override get mappableBytes(): number {
    return this.tail.end;
  }

  /** @internal */
  protected override limitFor(position: number): number {
    return position < this.tail.end ? this.tail.end : this.sizeBytes;
  }

  /** @internal */
  protected override readBytes(target: Uint8Array, position: number): number {
    const { bytes, length } = this.#buffer;
    const at = position - this.tail.end;
    if (at < 0 || length === 0) return super.readBytes(target, position);
    return at < length ? bytes.copy(target, 0, at, length) : 0;
  }

  async #recover(inspect: StoreOptions["inspect"]): Promise<void> {
    const pacer = new Pacer();
    const fileBytes = this.measureFile();
    while (this.tail.recover(fileBytes, inspect)) await pacer.pause();

    if (fileBytes > this.tail.end) {
      this.#cutBytes = tornBytesOf(this.tail.end, findBlankSpace(this.file, fileBytes), fileBytes);
      this.file.truncate(this.tail.end);
    }
    // If the last writer's fsync failed, the kernel may serve these bytes from a cache that it
    // will never write. Writing them again makes our sync cover them.
    for (let position = this.markedBytes; position < this.tail.end; position += CHUNK_BYTES) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, this.tail.end - position));
      writeFully(this.file, chunk.subarray(0, readFully(this.file, chunk, position)), position);
      await pacer.pause();
    }
    writeFully(this.file, encodeMark(this.lastMark, this.id), markPosition(this.lastMark.sequence));
    this.#changes++;
    await this.sync();
    // The other slot may be torn. The old mark heals it, and is still true whatever its note means.
    this.#writeMark(this.lastMark.note, this.markedBytes);
  }

  #writeMark(note: Buffer, syncedBytes = this.#syncedBytes): void {
    // Power loss may tear the slot being written, so the other must already be on disk.
    const isLastOnDisk = !this.#isMarkTorn && this.#markChange <= this.#syncedChanges;
    const sequence = this.lastMark.sequence + (isLastOnDisk ? 1 : 2);
    // The sequence is noted before the write, so that a slot which fails is the next to be written.
    this.lastMark = { ...this.lastMark, sequence };
    this.#isMarkTorn = true;
    this.#markChange = ++this.#changes;
    const mark = { sequence, syncedBytes, note };
    writeFully(this.file, encodeMark(mark, this.id), markPosition(sequence));
    this.lastMark = mark;
    this.#isMarkTorn = false;
  }

  #keepWholeBatches(writtenBytes: number): void {
    let last: Entry | undefined;
    for (let at = 0; at < writtenBytes; ) {
      const entry = entryAt(this.#buffer, at, this.tail.end + at);
      at = entry.nextPosition - this.tail.end;
      if (at <= writtenBytes && entry.endsBatch) last = entry;
    }
    if (last !== undefined) this.#flushed(last.nextPosition - this.tail.end, last.position);
  }

  #flushed(count: number, lastPosition: number): void {
    this.tail.end += count;
    this.tail.lastPosition = lastPosition;
    this.#buffer.consume(count);
  }

  #checkWritable(): void {
    if (this.isClosed) this.checkOpen();
    if (this.#failure !== undefined) throw this.#failure;
  }
}

interface Settings {
  bufferBytes: number;
  allocateAhead: AllocationOptions | undefined;
}

function settingsOf(path: string, options: StoreOptions): Settings & { fs: FileSystem } {
  checkPath(path);
  checkKeys("Store", options, ["fs", "bufferBytes", "inspect", "spare", "allocateAhead"]);
  const { fs = nodeFs(), bufferBytes = 64 * 1024, allocateAhead } = options;
  if (allocateAhead !== undefined) checkAllocation(allocateAhead);
  return { fs, bufferBytes: checkInteger("bufferBytes", bufferBytes), allocateAhead };
}
