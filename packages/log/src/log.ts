import type { Writable } from "node:stream";
import { isLogError } from "@log/errors";
import { checkDirectory, checkInteger, checkKey, describe, invalid } from "./arguments/checks.js";
import { checkCompactOptions, checkTaskOptions } from "./arguments/range.js";
import { APPEND_OPTIONS, RecordCodec } from "./arguments/record-codec.js";
import { type Settings, settingsOf } from "./arguments/settings.js";
import { NO_TERMS, termsOf, termsOfRecords } from "./arguments/terms.js";
import type {
  CommitLog,
  ConsumerOptions,
  Input,
  LogRecord,
  RunnableConsumer,
} from "./commit-log.js";
import { checkName, FileConsumer } from "./consumers/consumer.js";
import { ConsumerHost } from "./consumers/host.js";
import { deleteConsumer } from "./consumers/registry.js";
import type { Frontier } from "./frontier.js";
import { latest } from "./keys/search.js";
import { compactWhenDirty } from "./maintenance/background-compaction.js";
import { BackgroundRepack } from "./maintenance/background-repack.js";
import { Backup } from "./maintenance/backup.js";
import { Compaction } from "./maintenance/compaction.js";
import { Retention } from "./maintenance/retention.js";
import { trim } from "./maintenance/trim.js";
import { Iteration } from "./read/iteration.js";
import { Observer } from "./read/observer.js";
import { Reader } from "./read/reader.js";
import { Scan } from "./read/scan.js";
import { Sharing } from "./sharing.js";
import { consumerStats, logStats } from "./stats.js";
import { outOfRange, readOnly } from "./support/errors.js";
import { FairShare } from "./support/fair-share.js";
import { ignore } from "./support/serial.js";
import { Task } from "./support/task.js";
import { inMicrotask } from "./support/turns.js";
import type {
  BackupReport,
  BatchOptions,
  CallOptions,
  CompactOptions,
  CompactReport,
  ConsumerStats,
  LogAppendOptions,
  LogOptions,
  LogStats,
  ReadOptions,
  RecordInput,
  Recovery,
  ScanCallback,
  ScanOptions,
  TaskOptions,
} from "./types.js";
import { cloneBytes } from "./write/batch.js";
import { nothingRecovered, type Opened, openWriter } from "./write/open-writer.js";
import { WriteStream } from "./write/write-stream.js";
import { Writer } from "./write/writer.js";

/** Reading the clock costs a good part of what a read does. */
const READS_PER_CLOCK_READ = 16;

/** An append-only sequence of records in a directory. One handle writes; any number read. */
export class Log<T = Buffer> implements CommitLog<T> {
  /** What `open` cut off or rebuilt. */
  readonly recovery: Recovery;
  readonly #settings: Settings;
  readonly #codec: RecordCodec<T>;
  readonly #reader: Reader;
  readonly #writer: Writer | undefined;
  readonly #consumers: ConsumerHost<T>;
  /** Work that `close` must wait for. */
  readonly #running = new Set<Promise<unknown>>();
  #retention: Retention | undefined;
  #repack: BackgroundRepack | undefined;
  #closing: Promise<void> | undefined;
  #reads = 0;
  #isFresh = false;

  /** Opens the log in `dir`, recovering from any crash. Unless `readOnly`, makes it if need be. */
  static async open<T = Buffer>(dir: string, options: LogOptions<T> = {}): Promise<Log<T>> {
    const settings = settingsOf(dir, options);
    const codec = new RecordCodec(options);
    return settings.readOnly
      ? Log.ofObserver(codec, await Observer.open(settings))
      : Log.ofWriter(codec, await openWriter(settings));
  }

  /** @internal For `sharingOf`. */
  static sharing<T>(
    dir: string,
    options: LogOptions<T>,
    ownOptions: readonly string[],
  ): Sharing<T> {
    return new Sharing(Log, dir, options, ownOptions);
  }

  /** @internal */
  static ofObserver<T>(codec: RecordCodec<T>, observer: Observer): Log<T> {
    return new Log(codec, observer, nothingRecovered());
  }

  /** @internal */
  static async ofWriter<T>(codec: RecordCodec<T>, { writer, recovery }: Opened): Promise<Log<T>> {
    const log = new Log(codec, writer, recovery);
    const retention = await Retention.start(writer.settings, writer);
    log.#retention = retention;
    log.#consumers.onPosition = (position) => retention?.slowestConsumer.notePosition(position);
    compactWhenDirty(writer, (limits) => log.#compact(limits, new FairShare(writer.slice)));
    log.#repack = BackgroundRepack.start(writer);
    return log;
  }

  private constructor(codec: RecordCodec<T>, end: Frontier, recovery: Recovery) {
    const { settings } = end;
    this.recovery = recovery;
    this.#settings = settings;
    this.#codec = codec;
    this.#reader = new Reader(settings, end);
    this.#consumers = new ConsumerHost(settings, this.#reader, codec);
    this.#writer = end instanceof Writer ? end : undefined;
  }

  /** Tells this log from any other. A backup has the same. */
  get id(): string {
    return this.#reader.frontier.catalog.manifest.id;
  }

  get firstOffset(): number {
    return this.#frontier().catalog.manifest.firstOffset;
  }

  /** One past the last acknowledged record. Equal to `firstOffset` when the log is empty. */
  get nextOffset(): number {
    return this.#frontier().nextOffset;
  }

  /** Everything below this offset is on disk. */
  get durableOffset(): number {
    return this.#frontier().durableOffset;
  }

  /** What the appends that are not yet acknowledged hold, with their overhead. 0 if read-only. */
  get pendingBytes(): number {
    return this.#writer?.pendingBytes ?? 0;
  }

  append(value: Input<T>, options?: LogAppendOptions): Promise<number> {
    try {
      const nowMs = Date.now();
      const record = this.#codec.one(value, options, nowMs, APPEND_OPTIONS);
      const terms = termsOf(options);
      const { gate } = this.#writable();
      return terms === NO_TERMS
        ? gate.appendOne(record, nowMs)
        : gate.append([record], terms, nowMs);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Appends all of `values` or none, whatever happens, and resolves to the first offset. */
  appendBatch(values: readonly Input<T>[], options?: BatchOptions): Promise<number> {
    try {
      const nowMs = Date.now();
      const batch = this.#codec.batch(values, options, nowMs);
      return this.#writable().gate.append(batch, termsOf(options), nowMs);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Like `appendBatch`, for records with their own keys, headers, timestamps or offsets. */
  appendRecords(inputs: readonly RecordInput<T>[], options?: CallOptions): Promise<number> {
    try {
      const nowMs = Date.now();
      const records = this.#codec.fullRecords(inputs, options, nowMs);
      return this.#writable().gate.append(records, termsOfRecords(inputs, options), nowMs);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** For `pipeline`: each chunk becomes a record. Ending the stream leaves the log open. */
  createWriteStream(): Writable {
    this.#writable();
    return new WriteStream<Input<T>>(this, this.#settings.maxPendingBytes);
  }

  async read(offset: number): Promise<LogRecord<T>> {
    const reader = this.#reader;
    checkInteger("offset", offset);
    while (reader.catchUpTo(offset)) await reader.slice.turn();
    const record = this.readSync(offset);
    if (this.#isPauseDue) await reader.slice.pause();
    return record;
  }

  /** The newest record of `key`, which may be a tombstone. Without `keyIndex` it scans back for it. */
  async latest(key: Uint8Array | string): Promise<LogRecord<T> | undefined> {
    const record = await latest(this.#reader, cloneBytes(checkKey(key)));
    if (this.#isPauseDue) await this.#reader.slice.pause();
    return record && this.#codec.decode(record);
  }

  /** Like `read`, without the promise. It blocks while an index is rebuilt. */
  readSync(offset: number): LogRecord<T> {
    return this.#codec.decode(this.#reader.read(checkInteger("offset", offset)));
  }

  records(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>> {
    return new Iteration(this.#reader, this.#codec, options).oneByOne();
  }

  batches(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>[]> {
    return new Iteration(this.#reader, this.#codec, options);
  }

  /** Like `batches`, with the values as they are stored, whatever the codec. For copying a log. */
  rawBatches(options?: ReadOptions): AsyncIterableIterator<LogRecord<Buffer | undefined>[]> {
    return new Iteration(this.#reader, new RecordCodec<Buffer | undefined>({}), options);
  }

  /** Lends each record of a range to `callback`, in order, and makes no objects. The fastest read. */
  scan(callback: ScanCallback<T>, options?: ScanOptions): Promise<void> {
    return new Scan(this.#reader, this.#codec, callback).run(options);
  }

  /** The first offset whose timestamp is `timeMs` or later, else `nextOffset`. */
  async offsetAt(timeMs: number): Promise<number> {
    if (typeof timeMs !== "number" || Number.isNaN(timeMs)) {
      throw invalid(`A time must be a number of milliseconds, not ${describe(timeMs)}.`);
    }
    return this.#reader.offsetAt(timeMs);
  }

  /** Hands every append so far to the kernel, where it survives the death of this process. */
  async flush(): Promise<void> {
    await this.#track(this.#writable().flush());
  }

  /** Puts every append so far on disk, where it survives power loss. */
  async sync(): Promise<void> {
    await this.#track(this.#writable().sync());
  }

  /**
   * Durably makes `offset` the next offset, unless that is further on already. The offsets that it
   * passes become a gap. For copying a log that ends in one.
   */
  async skipTo(offset: number): Promise<void> {
    await this.#track(this.#writable().skipTo(checkInteger("offset", offset)));
  }

  /** Durably makes `offset` the first offset, unless that is further on already. */
  async truncateBefore(offset: number): Promise<void> {
    const writer = this.#writable();
    if (checkInteger("offset", offset) > writer.nextOffset) {
      throw outOfRange(offset, this.firstOffset, writer.nextOffset);
    }
    await this.#track(trim(writer, offset, "truncate"));
  }

  /**
   * Of the records appended so far, keeps the newest of each key and all that have none, at their
   * own offsets. Appends and reads go on meanwhile.
   */
  compact(options: CompactOptions = {}): Promise<CompactReport> {
    return this.#compact(options);
  }

  async #compact(options: CompactOptions, share?: FairShare): Promise<CompactReport> {
    const writer = this.#writable();
    checkCompactOptions(options);
    const task = new Task(options, this.#reader.slice, () => {
      this.#reader.checkOpen();
      writer.compactionSteps++;
    });
    task.share = share;
    const job = new Compaction(this.#settings, writer, this.#reader, task, options);
    return this.#track(task.inTurn(writer.rewrites, () => job.run()));
  }

  /** Copies the log and its consumers into a new or empty directory, while appends go on. */
  async backup(targetDir: string, options: TaskOptions = {}): Promise<BackupReport> {
    this.#reader.checkOpen();
    checkTaskOptions("backup", options);
    const target = checkDirectory(targetDir);
    const job = new Backup(this.#settings, target, this.#reader, this.#task(options));
    const writer = this.#writer;
    if (writer === undefined) return this.#track(job.run());
    return this.#track(writer.updates.holdFiles(() => writer.flush().then(() => job.run())));
  }

  stats(): Promise<LogStats> {
    return logStats(this.#settings, this.#reader);
  }

  async consumer(
    name: string,
    options?: ConsumerOptions,
  ): Promise<RunnableConsumer<T, ReadOptions>> {
    this.#reader.checkOpen();
    return this.#track(FileConsumer.open(this.#consumers, checkName(name), options));
  }

  /** Every consumer that has a position, live or not, by name. */
  consumers(): Promise<ConsumerStats[]> {
    return consumerStats(this.#settings, this.#reader);
  }

  /** Forgets a consumer, and resolves to whether there was one. `LOG_LOCKED` if it is open. */
  async deleteConsumer(name: string): Promise<boolean> {
    this.#reader.checkOpen();
    checkName(name);
    return this.#track(
      this.#consumers.inTurn(() => {
        // This throws if another log has taken the place of ours.
        this.#reader.frontier.refresh();
        return deleteConsumer(this.#settings, name);
      }),
    );
  }

  /** Also syncs. If that fails it rejects, once, and has let go of everything all the same. */
  close(): Promise<void> {
    if (this.#closing !== undefined) return this.#closing.catch(ignore);
    this.#closing = this.#close();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const { frontier } = this.#reader;
    this.#reader.isClosed = true;
    this.#consumers.beginClose();
    frontier.wakeups.wake();
    this.#reader.keyFollowers?.close();
    await Promise.allSettled([this.#retention?.stop(), this.#repack?.stop(), ...this.#running]);
    await this.#consumers.closeAll();
    await frontier.close();
  }

  /** Counts a read. */
  get #isPauseDue(): boolean {
    return ++this.#reads % READS_PER_CLOCK_READ === 0 || this.#reader.slice.isSpent;
  }

  #writable(): Writer {
    this.#reader.checkOpen();
    if (this.#writer !== undefined) return this.#writer;
    throw readOnly(this.#settings.dir);
  }

  /** A read-only handle looks at the files first, though only once in a stretch of code. */
  #frontier(): Frontier {
    const { frontier, isClosed } = this.#reader;
    if (this.#writer !== undefined || isClosed || this.#isFresh) return frontier;
    this.#isFresh = true;
    inMicrotask(() => {
      this.#isFresh = false;
    });
    try {
      while (frontier.refresh());
    } catch (error) {
      // A getter keeps to what it knew. The next read meets the same error.
      if (!isLogError(error)) throw error;
    }
    return frontier;
  }

  #task(options: TaskOptions): Task {
    return new Task(options, this.#reader.slice, () => this.#reader.checkOpen());
  }

  #track<Result>(work: Promise<Result>): Promise<Result> {
    const forget = () => this.#running.delete(work);
    this.#running.add(work);
    work.then(forget, forget);
    return work;
  }
}
