import { checkInteger, LogError } from "@log/errors";
import { Pacer } from "@log/fs";
import { type Spare, Store, type StoreOptions } from "@log/store";
import { countOf, estimate, lastOffsetOf, measure, measureRoughly } from "./batch.js";
import { asBlock, blockFlagsOf, entryOf, firstOffsetOf, HAS_GAPS, summaryAfter } from "./block.js";
import { BlockWriter } from "./block-writer.js";
import { compressorFor } from "./compression.js";
import { type CommonOptions, checkCommon } from "./options.js";
import { SegmentReader } from "./segment-reader.js";
import { decodeNote, encodeNote, summarize, timesAfterWrite } from "./summary.js";
import type { Batch, Compression, NewRecord, Summary } from "./types.js";

/** These keep positions, counts and distances between offsets within an index's 32 bits. */
export const MAX_SEGMENT_BYTES = 2 ** 30;
const MAX_RECORDS = 2 ** 26;
const MAX_OFFSETS = 2 ** 32;
const MAX_ROUGH_BYTES = 2 * 1024 * 1024;

export interface SegmentOptions extends CommonOptions {
  /** The size at which it is full: 1 GiB at most, and by default. A copy may pass `Infinity`. */
  maxBytes?: number;
  /** `append` first flushes a buffer that it would take past this size. 64 KiB by default. */
  bufferBytes?: number;
  compression?: Compression | undefined;
  /** As for a `Store`. */
  allocateAhead?: StoreOptions["allocateAhead"];
  /** A block with fewer bytes of records than this is not compressed. 128 by default. */
  minCompressedBytes?: number | undefined;
}

/**
 * One store and one index as one run of offsets. It takes no lock and has no queue: there is one
 * writer, who may append, flush and read during a `sync`, but not start another.
 */
export class Segment extends SegmentReader {
  /** @internal */
  declare protected readonly store: Store;
  readonly #writer: BlockWriter;
  #maxBytes: number;
  readonly #bufferBytes: number;
  #flushedOffset: number;
  #synced: Summary;
  /** At least this much more fits in both the buffer and the segment. */
  #slackBytes = 0;
  /** The latest time that the clock is known to have read. */
  #latestMs = Number.NEGATIVE_INFINITY;

  /** Makes an empty segment, durably, in the place of any at `path`. */
  static async create(
    path: string,
    options: SegmentOptions & { spare?: Spare | undefined } = {},
  ): Promise<Segment> {
    checkOptions(path, options, ["spare"]);
    const { fs, spare, allocateAhead } = options;
    const store = await Store.create(`${path}.store`, { fs, spare, allocateAhead });
    return Segment.#start(path, store, options);
  }

  /** Makes a file at `path` that a `create` in the same directory can use, to wait for less. */
  static createSpare(path: string, options: Pick<SegmentOptions, "fs"> = {}): Promise<Spare> {
    return Store.createSpare(path, options);
  }

  /**
   * Opens `<path>.store` for writing, or makes it. Cuts off a torn tail and brings the index up to
   * date, reading only what was not marked as synced or not indexed.
   */
  static async open(path: string, options: SegmentOptions = {}): Promise<Segment> {
    checkOptions(path, options);
    const storePath = `${path}.store`;
    const inspect: StoreOptions["inspect"] = (entry) => asBlock(entry, storePath);
    const { fs, allocateAhead } = options;
    return Segment.#start(
      path,
      await Store.open(storePath, { fs, inspect, allocateAhead }),
      options,
    );
  }

  static async #start(path: string, store: Store, options: SegmentOptions): Promise<Segment> {
    let segment: Segment | undefined;
    try {
      segment = new Segment(path, store, options);
      const pacer = new Pacer();
      while (segment.prepare(Number.POSITIVE_INFINITY)) await pacer.pause();
      segment.mark();
      return segment;
    } catch (error) {
      (segment ?? store).release();
      throw error;
    }
  }

  private constructor(path: string, store: Store, options: SegmentOptions) {
    const summary = summarize(store, options.baseOffset ?? 0);
    super(path, store, summary, { ...options, savesIndex: true });
    const compressor =
      options.compression && compressorFor(options.compression, options.minCompressedBytes);
    this.#writer = new BlockWriter(store, this.state, this.locator, compressor);
    this.#maxBytes = options.maxBytes ?? MAX_SEGMENT_BYTES;
    this.#bufferBytes = options.bufferBytes ?? 64 * 1024;
    this.#flushedOffset = summary.nextOffset;
    this.#synced = summary;
  }

  /** What opening it took. */
  get recovery(): { cutBytes: number; rebuiltIndex: boolean } {
    return { cutBytes: this.store.cutBytes, rebuiltIndex: this.locator.hasRebuilt };
  }

  override get sizeBytes(): number {
    return this.store.sizeBytes + this.#writer.openBytes;
  }

  /** How much is in this process's memory only. */
  get bufferedBytes(): number {
    return this.store.bufferedBytes + this.#writer.openBytes;
  }

  /** How much is synced but not yet marked, and so would be read again after a crash. */
  get unmarkedBytes(): number {
    return this.store.syncedBytes - this.store.markedBytes;
  }

  /** Every offset below this one is in the kernel. */
  get flushedOffset(): number {
    return this.#flushedOffset;
  }

  override get syncedOffset(): number {
    return this.#synced.nextOffset;
  }

  /** Whether small flushes that come in quick succession go through a mapping. */
  get isMapped(): boolean {
    return this.store.isMapped;
  }

  /** Whether a `sync` would have anything to do. */
  get isDirty(): boolean {
    return this.store.isDirty || this.#writer.openBytes > 0;
  }

  /**
   * Copies a batch into the buffer; after a crash it is there whole or not at all. Offsets must
   * ascend from `nextOffset` on. Returns false if the segment is too full for it, which an empty
   * one never is. Nothing is added then, nor when it throws.
   */
  append(batch: Batch, nowMs: number = Date.now()): boolean {
    this.checkOpen();
    checkInteger("nowMs", nowMs, Number.MIN_SAFE_INTEGER);
    const { state } = this;
    const bound = this.#boundOf(batch);
    if (countOf(batch) === 0) return true;
    const bufferedBytes = this.bufferedBytes + bound;
    if (!this.#hasRoom(batch, bufferedBytes) && state.nextOffset > this.baseOffset) return false;
    if (bufferedBytes > this.#bufferBytes) this.flush();
    const times = timesAfterWrite(state, nowMs, this.#latestMs);
    this.#writer.write(batch, bound, nowMs);
    this.#setTimes(times);
    // A record takes more than a byte, so the limits on counts can be treated as ones on bytes.
    this.#slackBytes = Math.min(
      this.#bufferBytes - this.bufferedBytes,
      this.#maxBytes - this.sizeBytes,
      MAX_RECORDS - state.recordCount,
      Math.min(this.baseOffset + MAX_OFFSETS, Number.MAX_SAFE_INTEGER) - state.nextOffset,
    );
    return true;
  }

  /**
   * A shortcut for one record at `nextOffset`, which never flushes. If it is not sure that all is
   * well it returns false, adds nothing, and leaves the record to `append`.
   * @deprecated Meant for `@log/log` alone. Use `append`.
   */
  tryAppend(record: NewRecord, nowMs: number): boolean {
    const bound = estimate(record);
    const isNext = record.offset === this.state.nextOffset && Number.isSafeInteger(nowMs);
    if (bound > this.#slackBytes || !isNext) return false;
    if (nowMs < this.#latestMs) this.#setTimes(timesAfterWrite(this.state, nowMs, this.#latestMs));
    else this.state.lastWrittenAt = this.#latestMs = nowMs;
    this.#writer.writeOne(record, bound, nowMs);
    this.#slackBytes -= bound;
    return true;
  }

  /**
   * Adds the blocks of a `Packer`, however full the segment is, and flushes.
   * @deprecated Meant for `@log/log` alone.
   */
  appendBlocks(blocks: readonly Buffer[]): void {
    this.flush();
    this.#slackBytes = 0;
    for (const bytes of blocks) {
      const draft = this.store.reserve(bytes.length);
      draft.bytes.set(bytes, draft.start);
      const position = this.store.commit(bytes.length, true);
      const block = entryOf(bytes);
      const { nextOffset } = Object.assign(this.state, summaryAfter(block));
      const hasGaps = (blockFlagsOf(block) & HAS_GAPS) !== 0;
      this.locator.appended(position, firstOffsetOf(block), nextOffset, hasGaps);
    }
    this.flush();
  }

  /** Says what the clock has read, so that an append at an earlier time shows in the `summary`. */
  noteTime(timeMs: number): void {
    this.#latestMs = Math.max(
      this.#latestMs,
      checkInteger("timeMs", timeMs, Number.MIN_SAFE_INTEGER),
    );
  }

  /** Lets it grow to `maxBytes`, or to 1 GiB if that is less, for when no other can be begun. */
  liftLimit(maxBytes: number = MAX_SEGMENT_BYTES): void {
    const limit = Math.min(MAX_SEGMENT_BYTES, checkInteger("maxBytes", maxBytes));
    this.#maxBytes = Math.max(this.#maxBytes, limit);
  }

  /**
   * Makes this the rewritten form of other segments: it covers their offsets and is as old.
   * @deprecated Meant for `@log/log` alone.
   */
  inherit(from: Pick<Summary, "nextOffset" | "firstWrittenAt" | "lastWrittenAt">): void {
    this.flush();
    this.#slackBytes = 0;
    this.state.nextOffset = Math.max(this.nextOffset, from.nextOffset);
    this.state.firstWrittenAt = from.firstWrittenAt;
    this.state.lastWrittenAt = from.lastWrittenAt;
  }

  /**
   * Hands the buffer to the kernel. If that fails, `flushedOffset` says how far it got, and the
   * rest waits for another `flush` or for `discard`.
   */
  flush(): void {
    this.#writer.finish();
    const { flushedBytes } = this.store;
    try {
      this.store.flush();
    } catch (error) {
      if (this.store.flushedBytes > flushedBytes) this.#recount();
      throw error;
    }
    this.#flushedOffset = this.state.nextOffset;
  }

  /** Takes back every record from `flushedOffset` on. Sync before appending more. */
  discard(): void {
    this.#slackBytes = 0;
    this.#writer.discard();
    this.blocks.forget();
    this.store.discard();
    const { nextOffset, recordCount, maxTimestamp } = summarize(this.store, this.baseOffset);
    Object.assign(this.state, { nextOffset, recordCount, maxTimestamp });
    this.locator.rewind();
    this.prepare(nextOffset);
  }

  /** Flushes, and waits for the disk. After a failure here every write is `LOG_FAILED`. */
  async sync(): Promise<void> {
    this.flush();
    const flushed = this.summary;
    const syncing = this.store.sync();
    this.locator.saveIfDue();
    await syncing;
    this.#synced = flushed;
  }

  /**
   * Records how far it is synced, so that an open starts there and damage before it is never taken
   * for a torn tail. The mark itself reaches the disk with the next sync.
   */
  mark(): void {
    this.checkOpen();
    const marked = decodeNote(this.store.note, this.baseOffset);
    if (marked.nextOffset !== this.syncedOffset) this.store.mark(encodeNote(this.#synced));
  }

  /** Cuts off the blank space of `allocateAhead`. A segment must have none when it is sealed. */
  giveBackSpace(): void {
    this.store.giveBackSpace();
  }

  /** Puts all records on disk, and then the mark that says so. It leaves no blank space. */
  async checkpoint(): Promise<void> {
    await this.sync();
    this.mark();
    this.giveBackSpace();
    await this.sync();
  }

  /** A writer is never behind. */
  override refresh(): boolean {
    this.checkOpen();
    return false;
  }

  /** A checkpoint, then a release even if that throws. Safe to call twice. */
  override async close(): Promise<void> {
    if (this.isClosed) return;
    try {
      await this.checkpoint();
    } finally {
      this.release();
    }
  }

  /** @internal */
  protected override beforeRead(lastOffset = Number.POSITIVE_INFINITY): void {
    this.checkOpen();
    // Appends that alternate with reads of older records still share a block.
    if (this.#writer.isOpenAt(lastOffset)) this.#writer.finish();
  }

  #setTimes(times: Pick<Summary, "firstWrittenAt" | "lastWrittenAt">): void {
    this.state.firstWrittenAt = times.firstWrittenAt;
    this.state.lastWrittenAt = times.lastWrittenAt;
    this.#latestMs = Math.max(times.firstWrittenAt, times.lastWrittenAt);
  }

  /** A rough bound serves if it changes nothing: no roll, no flush, and no much larger buffer. */
  #boundOf(batch: Batch): number {
    const { bufferedBytes, nextOffset } = this;
    const rough = measureRoughly(batch, nextOffset) ?? Number.POSITIVE_INFINITY;
    const roomBytes = bufferedBytes === 0 ? MAX_ROUGH_BYTES : this.#bufferBytes - bufferedBytes;
    const fits = rough <= roomBytes && this.#hasRoom(batch, bufferedBytes + rough);
    return fits ? rough : measure(batch, nextOffset);
  }

  #hasRoom(batch: Batch, bufferedBytes: number): boolean {
    if (this.#maxBytes === Number.POSITIVE_INFINITY) return true;
    return (
      this.store.flushedBytes + bufferedBytes <= this.#maxBytes &&
      this.state.recordCount + countOf(batch) <= MAX_RECORDS &&
      lastOffsetOf(batch) - this.baseOffset < MAX_OFFSETS
    );
  }

  /** Learns from the file how many batches a failed flush did write. */
  #recount(): void {
    try {
      this.#flushedOffset = summarize(this.store, this.baseOffset).nextOffset;
    } catch (cause) {
      const message = `Cannot tell how much of a failed write reached ${this.store.path}. Close and reopen.`;
      throw new LogError("LOG_FAILED", message, { cause });
    }
  }
}

function checkOptions(path: string, options: SegmentOptions, more: string[] = []): void {
  checkCommon(path, options, [
    "maxBytes",
    "bufferBytes",
    "compression",
    "minCompressedBytes",
    "allocateAhead",
    ...more,
  ]);
  const { maxBytes = 1, bufferBytes = 0, compression } = options;
  if (maxBytes !== Number.POSITIVE_INFINITY)
    checkInteger("maxBytes", maxBytes, 1, MAX_SEGMENT_BYTES);
  checkInteger("bufferBytes", bufferBytes);
  checkInteger("minCompressedBytes", options.minCompressedBytes ?? 0);
  if (compression !== undefined) compressorFor(compression);
}
