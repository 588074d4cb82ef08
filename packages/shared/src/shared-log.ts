import type { Writable } from "node:stream";
import { checkInteger, isLogError } from "@log/errors";
import {
  type BackupReport,
  type BatchOptions,
  type CallOptions,
  type CommitLog,
  type CompactOptions,
  type CompactReport,
  type ConsumerOptions,
  type ConsumerStats,
  type Input,
  Log,
  type LogAppendOptions,
  type LogOptions,
  type LogRecord,
  type LogStats,
  type ReadOptions,
  type RecordInput,
  type RunnableConsumer,
  type ScanCallback,
  type ScanOptions,
  type TaskOptions,
} from "@log/log";
import { closed, type Sharing, sharingOf } from "@log/log/backend";
import { delegate } from "./client/chore.js";
import { tooMany } from "./client/errors.js";
import { Outbox } from "./client/outbox.js";
import { Syncs } from "./client/syncs.js";
import { Link } from "./link.js";
import { MAX_RECORDS } from "./wire/limits.js";
import type { Chore } from "./wire/messages.js";

const DEFAULT_TIMEOUT_MS = 10_000;

export interface SharedLogOptions<T = Buffer> extends LogOptions<T> {
  /** How long the holder may leave a call unanswered before the call fails. 10,000 by default. */
  holderTimeoutMs?: number | undefined;
}

/**
 * A log that any number of processes and threads on one machine can write. One of its handles, the
 * holder, has the writer's lock and stores the appends of all. Each reads the files itself.
 */
export class SharedLog<T = Buffer> implements CommitLog<T> {
  readonly #sharing: Sharing<T>;
  /** Every read goes through this, so that iterators and consumers outlast any holder. */
  readonly #reader: Log<T>;
  readonly #link: Link<T>;
  readonly #outbox: Outbox<T>;
  readonly #syncs: Syncs;
  readonly #closer = new AbortController();
  /** Chores that `close` must wait for. */
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  /** Joins those who have the log in `dir` open, or is the first. Makes the log if need be. */
  static async open<T = Buffer>(
    dir: string,
    options: SharedLogOptions<T> = {},
  ): Promise<SharedLog<T>> {
    const sharing = sharingOf(Log, dir, options, ["holderTimeoutMs"]);
    const { holderTimeoutMs = DEFAULT_TIMEOUT_MS } = options;
    if (holderTimeoutMs !== Number.POSITIVE_INFINITY) {
      checkInteger("holderTimeoutMs", holderTimeoutMs, 1);
    }
    const link = new Link(sharing, holderTimeoutMs);
    try {
      if (!sharing.settings.readOnly) await link.open();
      return new SharedLog(sharing, await sharing.read(), link);
    } catch (error) {
      await link.close().catch(() => {});
      throw error;
    }
  }

  private constructor(sharing: Sharing<T>, reader: Log<T>, link: Link<T>) {
    this.#sharing = sharing;
    this.#reader = reader;
    this.#link = link;
    this.#outbox = new Outbox(sharing, link);
    this.#syncs = new Syncs(() => delegate(link, { type: "sync" }));
  }

  /** Whether this handle is the one that writes the files at the moment. */
  get isHolder(): boolean {
    return this.#link.holder?.isEnded === false;
  }

  get id(): string {
    return this.#reader.id;
  }

  get firstOffset(): number {
    return (this.#link.holder?.log ?? this.#reader).firstOffset;
  }

  /** One past the last record that any handle has stored. */
  get nextOffset(): number {
    const { holder, nextOffset } = this.#link;
    return Math.max((holder?.log ?? this.#reader).nextOffset, nextOffset, this.#sharing.seenOffset);
  }

  /** Everything below this offset is on disk. */
  get durableOffset(): number {
    const { holder, durableOffset } = this.#link;
    return Math.max((holder?.log ?? this.#reader).durableOffset, durableOffset);
  }

  /** What this handle's unacknowledged appends hold, and on the holder those of the others too. */
  get pendingBytes(): number {
    return this.#outbox.pendingBytes + (this.#link.holder?.log.pendingBytes ?? 0);
  }

  append(value: Input<T>, options?: LogAppendOptions): Promise<number> {
    try {
      return (
        this.#direct()?.append(value, options) ??
        this.#outbox.add(this.#sharing.one(value, options))
      );
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Appends all of `values` or none, whatever happens, and resolves to the first offset. */
  appendBatch(values: readonly Input<T>[], options?: BatchOptions): Promise<number> {
    try {
      return (
        this.#direct(values)?.appendBatch(values, options) ??
        this.#outbox.add(this.#sharing.batch(values, options))
      );
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Like `appendBatch`, for records with their own keys, headers, timestamps or offsets. */
  appendRecords(inputs: readonly RecordInput<T>[], options?: CallOptions): Promise<number> {
    try {
      return (
        this.#direct(inputs)?.appendRecords(inputs, options) ??
        this.#outbox.add(this.#sharing.records(inputs, options))
      );
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** For `pipeline`: each chunk becomes a record. Ending the stream leaves the log open. */
  createWriteStream(): Writable {
    this.#checkWritable();
    return this.#sharing.writeStream(this);
  }

  read(offset: number): Promise<LogRecord<T>> {
    return this.#reader.read(offset);
  }

  readSync(offset: number): LogRecord<T> {
    return this.#reader.readSync(offset);
  }

  /** The newest record of `key`, which may be a tombstone. */
  latest(key: Uint8Array | string): Promise<LogRecord<T> | undefined> {
    return this.#reader.latest(key);
  }

  records(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>> {
    return this.#reader.records(options);
  }

  batches(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>[]> {
    return this.#reader.batches(options);
  }

  /** Like `batches`, with the values as they are stored, whatever the codec. For copying a log. */
  rawBatches(options?: ReadOptions): AsyncIterableIterator<LogRecord<Buffer | undefined>[]> {
    return this.#reader.rawBatches(options);
  }

  /** Lends each record of a range to `callback`, in order, and makes no objects. The fastest read. */
  scan(callback: ScanCallback<T>, options?: ScanOptions): Promise<void> {
    return this.#reader.scan(callback, options);
  }

  /** The first offset whose timestamp is `timeMs` or later, else `nextOffset`. */
  offsetAt(timeMs: number): Promise<number> {
    return this.#reader.offsetAt(timeMs);
  }

  /** Waits until this handle's appends so far are in the kernel, or have failed. */
  async flush(): Promise<void> {
    this.#checkWritable();
    await this.#outbox.settled();
    if (this.#closing === undefined) await this.#direct()?.flush();
  }

  /** Puts this handle's appends so far on disk, and all that were acknowledged to others. */
  async sync(): Promise<void> {
    await (this.#direct()?.sync() ?? this.#afterAppends(() => this.#syncs.request()));
  }

  /** Durably makes `offset` the next offset, unless that is further on already. */
  async skipTo(offset: number): Promise<void> {
    await this.#delegate({ type: "skipTo", offset: checkInteger("offset", offset) });
  }

  /** Durably makes `offset` the first offset, unless that is further on already. */
  async truncateBefore(offset: number): Promise<void> {
    await this.#delegate({ type: "truncateBefore", offset: checkInteger("offset", offset) });
  }

  /** Has the holder keep the newest record of each key, and all that have none. */
  async compact(options: CompactOptions = {}): Promise<CompactReport> {
    const chore: Chore = { type: "compact", ...this.#sharing.compactLimits(options) };
    const signals = [this.#closer.signal, options.signal ?? []].flat();
    const result = await this.#delegate(chore, signals, options.onProgress);
    return { removedRecords: result.removedRecords ?? 0, freedBytes: result.freedBytes ?? 0 };
  }

  /** Copies the log and its consumers into a new or empty directory, while appends go on. */
  async backup(targetDir: string, options?: TaskOptions): Promise<BackupReport> {
    await this.#outbox.settled();
    // The writer can keep the files in place meanwhile, where a reader may have to begin again.
    const { holder } = this.#link;
    const source = this.#closing === undefined && this.isHolder ? holder?.log : undefined;
    return (source ?? this.#reader).backup(targetDir, options);
  }

  async stats(): Promise<LogStats> {
    const stats = await this.#reader.stats();
    const writes = (this.isHolder && this.#link.holder?.writes) || "plain";
    return { ...stats, writes, durableOffset: Math.min(stats.nextOffset, this.durableOffset) };
  }

  consumer(name: string, options?: ConsumerOptions): Promise<RunnableConsumer<T, ReadOptions>> {
    return this.#reader.consumer(name, options);
  }

  /** Every consumer that has a position, live or not, by name. */
  consumers(): Promise<ConsumerStats[]> {
    return this.#reader.consumers();
  }

  /** Forgets a consumer, and resolves to whether there was one. `LOG_LOCKED` if it is open. */
  deleteConsumer(name: string): Promise<boolean> {
    return this.#reader.deleteConsumer(name);
  }

  /** Finishes and syncs this handle's appends. If it was the holder, another takes over. */
  close(): Promise<void> {
    if (this.#closing !== undefined) return this.#closing.catch(() => {});
    this.#closer.abort(closed(`The log in ${this.#sharing.settings.dir}`));
    this.#closing = this.#close();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #close(): Promise<void> {
    const link = this.#link;
    const [reader] = await Promise.allSettled([
      this.#reader.close(),
      this.#outbox.settled(),
      ...this.#running,
    ]);
    await this.#syncOwnAppends().finally(() => link.close());
    if (reader.status === "rejected") throw reader.reason;
  }

  /** If no holder answers, this process can sync the files too. */
  async #syncOwnAppends(): Promise<void> {
    const [link, { endOffset }] = [this.#link, this.#outbox];
    if (link.durableOffset >= endOffset) return;
    try {
      await this.#syncs.request();
    } catch (error) {
      if (isLogError(error, "LOG_FAILED")) throw error;
      await this.#sharing.syncFiles();
      link.durableOffset = endOffset;
    }
  }

  #checkWritable(): void {
    if (this.#closing !== undefined) throw this.#closer.signal.reason;
    this.#sharing.checkWritable();
  }

  /** This handle's own writer, if it has one and no earlier call is still on its way there. */
  #direct(batch?: readonly unknown[]): Log<T> | undefined {
    this.#checkWritable();
    if (Array.isArray(batch) && batch.length > MAX_RECORDS) throw tooMany(batch.length);
    const { holder } = this.#link;
    return holder?.isEnded === false && this.#outbox.isIdle ? holder.log : undefined;
  }

  async #delegate(chore: Chore, signals?: AbortSignal[], onProgress?: TaskOptions["onProgress"]) {
    const result = await this.#afterAppends(() => delegate(this.#link, chore, signals, onProgress));
    // This looks at the manifest, which a read does only once in a turn of the event loop.
    void this.#reader.firstOffset;
    return result;
  }

  #afterAppends<Value>(chore: () => Promise<Value>): Promise<Value> {
    this.#checkWritable();
    const work = this.#outbox.settled().then(chore);
    this.#running.add(work);
    return work.finally(() => this.#running.delete(work));
  }
}
