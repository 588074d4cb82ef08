import { isNativeError } from "node:util/types";
import { checkInteger, emitWarning, isLogError, LogError } from "@log/errors";
import { nodeFs } from "@log/fs";
import { mmapIndex } from "@log/index";
import { type EntryCursor, FIRST_POSITION, StoreReader } from "@log/store";
import { BLOCK_BYTES, firstOffsetOf, maxTimestampOf, nextOffsetOf } from "./block.js";
import { BlockReader } from "./block-reader.js";
import { damaged } from "./damaged.js";
import { GuardedIndex } from "./guarded-index.js";
import { Locator } from "./locator.js";
import { type CommonOptions, checkCommon } from "./options.js";
import { RecordCursor } from "./record-cursor.js";
import { firstWhere } from "./search.js";
import { decodeNote, summarize } from "./summary.js";
import type { StoredRecord, Summary, TextRecord } from "./types.js";

/** About how many bytes of records one scan gives, forwards or backwards. */
const RUN_BYTES = 128 * 1024;
/** In reverse a run starts a little later, so that it also reaches the block where a gap ends. */
const REVERSE_SHARE = 15 / 16;
/** A longer array would be a large object to V8, which is slow to make. */
const MAX_PRESIZED_COUNT = 8192;

const share = (block: BlockReader) => block.share(false);
const shareForCopy = (block: BlockReader) => block.share(true);
const shareAsText = (block: BlockReader) => block.shareAsText();

export interface SegmentReaderOptions extends CommonOptions {
  /** For a finished segment, what its writer said of it. Otherwise it may still be growing. */
  sealed?: Summary & { sizeBytes: number };
  /** Whether a rebuilt index may be written to its file. For one handle at most. */
  savesIndex?: boolean;
}

/** Some records in order, and where the next scan goes on. */
export interface Run<Item = StoredRecord> {
  records: Item[];
  /** Every record of the range below this offset has now been given. */
  nextOffset: number;
  position: number;
}

export interface ScanOptions {
  /** From the last run, if this scan starts at its `nextOffset`. Saves a look-up. */
  position?: number | undefined;
  /** Gives records their `deletedAt` and `producer`, so that a copy of one says all that it does. */
  isCopy?: boolean;
  /** About how much of the store to read: at least one block, and 128 KiB at most and by default. */
  maxBytes?: number | undefined;
}

type RunOptions = Pick<ScanOptions, "position" | "maxBytes">;

/** Reads the records in `<path>.store`, with the help of `<path>.index`. One caller at a time. */
export class SegmentReader {
  readonly baseOffset: number;
  /** @internal */
  protected readonly store: StoreReader;
  /** @internal */
  protected readonly state: Summary;
  /** @internal */
  protected readonly locator: Locator;
  /** @internal */
  protected readonly blocks: BlockReader;
  /** @internal */
  protected isClosed = false;
  #summarized = "";

  /** Reads only the header. A growing segment starts at its synced part; see `refresh`. */
  static openReader(path: string, options: SegmentReaderOptions = {}): SegmentReader {
    checkCommon(path, options, ["sealed", "savesIndex"]);
    const { fs, sealed } = options;
    const store = StoreReader.openReader(`${path}.store`, { fs, sizeBytes: sealed?.sizeBytes });
    const summary = sealed ?? decodeNote(store.note, options.baseOffset ?? 0);
    return new SegmentReader(path, store, summary, options);
  }

  /** @internal */
  protected constructor(
    path: string,
    store: StoreReader,
    { nextOffset, recordCount, maxTimestamp, firstWrittenAt, lastWrittenAt }: Summary,
    options: SegmentReaderOptions,
  ) {
    this.baseOffset = options.baseOffset ?? 0;
    this.store = store;
    this.state = { nextOffset, recordCount, maxTimestamp, firstWrittenAt, lastWrittenAt };
    this.blocks = new BlockReader(store.path);
    this.locator = new Locator(store, this.baseOffset, this.state, () =>
      openIndex(`${path}.index`, store.id, options),
    );
  }

  /** A random 32-bit number that tells this segment from any other of the same name. */
  get id(): number {
    return this.store.id;
  }

  get sizeBytes(): number {
    return this.store.sizeBytes;
  }

  /** Whether its store goes on after the last record, where a mapped write would wake no watcher. */
  get hasBlankSpace(): boolean {
    return this.store.hasBlankSpace;
  }

  get nextOffset(): number {
    return this.state.nextOffset;
  }

  /** Every offset below this one is known to be on disk. */
  get syncedOffset(): number {
    return decodeNote(this.store.note, this.baseOffset).nextOffset;
  }

  get summary(): Summary {
    return { ...this.state };
  }

  /** A copy of the record at `offset`, or `undefined` if the segment has none there. */
  read(offset: number): StoredRecord | undefined {
    this.beforeRead(offset);
    if (checkInteger("offset", offset) < this.baseOffset || offset >= this.nextOffset)
      return undefined;
    const block = this.locator.find(offset);
    return block && firstOffsetOf(block) <= offset ? this.blocks.find(block, offset) : undefined;
  }

  /** The first records in `[from, to)`. Call it again until the run's `nextOffset` reaches `to`. */
  scan(from: number, to: number, options: ScanOptions = {}): Run {
    return this.#run(from, to, options, options.isCopy ? shareForCopy : share);
  }

  /** Like `scan`, for values that are text. It saves making a `Buffer` for each. */
  scanText(from: number, to: number, options: RunOptions = {}): Run<TextRecord> {
    return this.#run(from, to, options, shareAsText);
  }

  /** Like `scan`, but gives the run to `cursor`, in place of the one that it had. */
  load(cursor: RecordCursor, from: number, to: number, options: RunOptions = {}): void {
    this.beforeRead();
    checkInteger("from", from);
    if (to !== Number.POSITIVE_INFINITY) checkInteger("to", to, from);
    const { store, baseOffset } = this;
    const maxBytes = Math.min(RUN_BYTES, checkInteger("maxBytes", options.maxBytes ?? RUN_BYTES));
    const position = options.position ?? this.#seek(from);
    // Records keep all that was read with them in memory, so a short range reads little.
    const likelyBytes = ((to - from) * store.sizeBytes) / Math.max(1, this.state.recordCount);
    const runBytes = Math.min(maxBytes, Math.ceil(likelyBytes * 1.25) + 2 * BLOCK_BYTES);
    cursor.begin(store, { baseOffset, from, to, position, maxBytes });
    try {
      store.load(cursor.entries, position, runBytes);
    } catch (error) {
      throw isLogError(error, "LOG_CORRUPT") ? damaged(store.path, position, from) : error;
    }
  }

  /** Every record, in order. */
  *[Symbol.iterator](): Generator<StoredRecord> {
    let run: Run | undefined;
    for (let from = this.baseOffset; from < this.nextOffset; from = run.nextOffset) {
      run = this.scan(from, this.nextOffset, { position: run?.position });
      yield* run.records;
    }
  }

  /**
   * Where a scan should start to give about one run of the last records in `[from, to)`.
   * @deprecated Meant for `@log/log` alone.
   */
  startOfLastRun(from: number, to: number, maxBytes: number = RUN_BYTES): number {
    this.beforeRead();
    const { locator } = this;
    const runBytes = REVERSE_SHARE * Math.min(RUN_BYTES, maxBytes);
    const start = Math.min(locator.estimate(to) - runBytes, locator.estimate(to - 1));
    return firstWhere(from, to - 1, (offset) => locator.estimate(offset) >= start);
  }

  /**
   * An offset before which no record has a timestamp of `timeMs` or more, within one block of the
   * first that has. Each block carries the greatest timestamp so far, which never falls.
   */
  searchTime(timeMs: number): number {
    this.beforeRead();
    let low = this.baseOffset;
    let high = this.nextOffset;
    while (low < high) {
      const middle = low + Math.floor((high - low) / 2);
      const block = this.locator.find(middle);
      if (block === undefined || maxTimestampOf(block) >= timeMs) high = middle;
      else low = nextOffsetOf(block);
    }
    return low;
  }

  /**
   * Does a slice of the indexing that a look-up of `offset` would otherwise do all at once.
   * Returns false when there is none to do.
   */
  prepare(offset: number): boolean {
    this.checkOpen();
    return this.locator.catchUp(offset);
  }

  /** Takes in some of what the writer has flushed since. Returns true if there may be more. */
  refresh(): boolean {
    const hasMore = this.store.refresh();
    // The last block may be large, so it is read only when the store or its mark has changed.
    const seen = `${this.store.sizeBytes} ${this.syncedOffset}`;
    if (seen === this.#summarized) return hasMore;
    const found = summarize(this.store, this.baseOffset);
    if (found.nextOffset >= this.nextOffset) Object.assign(this.state, found);
    this.#summarized = seen;
    return hasMore;
  }

  /**
   * Lets go of a sealed segment's descriptor and mappings until `resume`, and keeps at most 64 KiB
   * that make the next look-up cheap. Returns false if it has learnt nothing worth keeping.
   */
  suspend(): boolean {
    this.store.suspend();
    this.blocks.forget();
    return this.locator.suspend();
  }

  /** If it throws, the segment stays suspended. */
  resume(): void {
    this.store.resume();
  }

  /** Safe to call twice. */
  async close(): Promise<void> {
    this.release();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Closes at once, with no flush: a writer's buffer is lost. Not during a `sync`. */
  release(): void {
    this.isClosed = true;
    this.locator.close();
    this.store.release();
  }

  /** @internal For a `Packer`. */
  loadEntries(cursor: EntryCursor, position: number | undefined, maxBytes: number): void {
    this.beforeRead();
    this.store.load(cursor, position ?? FIRST_POSITION, maxBytes);
  }

  /** @internal */
  protected beforeRead(_lastOffset?: number): void {
    this.checkOpen();
  }

  /** @internal */
  protected checkOpen(): void {
    if (this.isClosed) throw new LogError("LOG_CLOSED", `${this.store.path} is closed.`);
  }

  #run<Item>(
    from: number,
    to: number,
    options: RunOptions,
    make: (block: BlockReader) => Item,
  ): Run<Item> {
    const cursor = new RecordCursor({ reusesMemory: false });
    this.load(cursor, from, to, options);
    // Growing the array as it fills would copy it a dozen times.
    const likelyCount =
      (cursor.entries.bytes.length * this.state.recordCount) / Math.max(1, this.sizeBytes);
    const records = new Array<Item>(
      Math.min(Math.ceil(likelyCount * 1.1), to - from, MAX_PRESIZED_COUNT),
    );
    let count = 0;
    while (cursor.next()) records[count++] = make(cursor.block);
    records.length = count;
    return { records, nextOffset: cursor.nextOffset, position: cursor.position };
  }

  #seek(offset: number): number {
    if (offset <= this.baseOffset) return FIRST_POSITION;
    return this.locator.find(offset)?.position ?? this.store.sizeBytes;
  }
}

function openIndex(path: string, storeId: number, options: SegmentReaderOptions): GuardedIndex {
  const { fs = nodeFs(), index = mmapIndex(), baseOffset = 0, savesIndex = false } = options;
  const { onError = emitWarning } = options;
  const context = { fs, path, baseOffset, storeId, readOnly: !savesIndex };
  return new GuardedIndex(index, context, (cause) => {
    const reason = isNativeError(cause) ? cause.message : String(cause);
    const message = `The index "${index.name}" failed on ${path}: ${reason}. One in memory serves instead.`;
    onError(new LogError("LOG_IO", message, { cause }));
  });
}
