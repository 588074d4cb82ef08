/** What goes in: with no codec, bytes or a string, which is stored as UTF-8. */
export type Input<T> = T extends Buffer ? Uint8Array | string : T;

export interface LogRecord<T = Buffer> {
  offset: number;
  /** Milliseconds since 1970, unless the writer gave another number. */
  timestamp: number;
  key: Buffer | undefined;
  /** `undefined` in a tombstone. */
  value: T;
  /** Absent when there are none. */
  headers?: Record<string, string>;
}

export interface ExpectOptions {
  /** Refuses with `LOG_CONFLICT` unless the append would land at this offset. */
  expectedOffset?: number | undefined;
}

export interface AppendOptions extends ExpectOptions {
  key?: Uint8Array | string | undefined;
  /** Any safe integer. `Date.now()` by default. */
  timestamp?: number | undefined;
  /** Any strings, up to 64 KiB of names and values as UTF-8. */
  headers?: Readonly<Record<string, string>> | undefined;
}

export interface RangeOptions {
  /** The lowest offset to give, in either direction. The first offset by default. */
  from?: number | undefined;
  /** One past the highest offset to give, in either direction. The end by default. */
  to?: number | undefined;
  /** At the end, waits for more, and keeps the process alive meanwhile. */
  follow?: boolean | undefined;
  /** Makes the iteration throw the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** A named, durable position in a log, with one live holder at a time. */
export interface Consumer<T = Buffer, Options = RangeOptions> extends AsyncDisposable {
  readonly name: string;
  /** The offset to handle next, as last committed. A new consumer starts at the first offset. */
  readonly position: number;
  /** Like the log's, but from `position` by default. Iterating commits nothing. */
  records(options?: Options): AsyncIterableIterator<LogRecord<T>>;
  batches(options?: Options): AsyncIterableIterator<LogRecord<T>[]>;
  /**
   * Durably records that everything below `next` is handled. It may also go back. `LOG_LOCKED` if
   * a remote back end lost touch with this holder and gave the name to another.
   */
  commit(next: number): Promise<void>;
  /** Frees the name and keeps the position. Safe to call twice. */
  close(): Promise<void>;
}

export interface ConsumerOptions {
  /** How long to wait for the name's holder to close or die. 0 by default, and may be `Infinity`. */
  lockTimeoutMs?: number | undefined;
}

/** The record is handled once this has returned, or its promise has resolved. */
export type RecordHandler<T = Buffer> = (record: LogRecord<T>) => unknown;

export interface RunOptions<T = Buffer> {
  /** How many records are handled at once, up to 10,000. Those of one key never are. 1 by default. */
  concurrency?: number | undefined;
  /**
   * How often a record is tried again, after 100 ms and then twice as long each time, up to 30 s.
   * 3 by default, and may be `Infinity`.
   */
  retries?: number | undefined;
  /** Takes a record whose last try failed, which then counts as handled. If it throws, the run does. */
  onFailure?: ((error: unknown, record: LogRecord<T>) => unknown) | undefined;
  /** At the end, waits for more. `true` by default; `false` stops at the end as it was at the start. */
  follow?: boolean | undefined;
  /** Stops the run, which lets running handlers finish, commits, and resolves. */
  signal?: AbortSignal | undefined;
}

/** A `Consumer` that also has `run`, as those of this project's back ends do. */
export interface RunnableConsumer<T = Buffer, Options = RangeOptions> extends Consumer<T, Options> {
  /**
   * Gives `handler` each record from `position` on, at least once and each key's in order, and
   * commits what has been handled with nothing unhandled before it. It rejects with the error of a
   * record that keeps failing, a read or a commit, and settles only when no handler is running.
   * Meanwhile another `run`, or a `commit`, is `LOG_CONFLICT`.
   */
  run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void>;
}

/** What every back end promises. Code written against this runs on files and on JetStream. */
export interface CommitLog<T = Buffer> extends AsyncDisposable {
  /**
   * Copies `value` and resolves to its offset once it is stored. Offsets follow the order of the
   * calls. `undefined` with a key is a tombstone. After `LOG_IO` from a remote back end the record
   * may be stored all the same: retry with `expectedOffset`.
   */
  append(value: Input<T>, options?: AppendOptions): Promise<number>;
  /** `LOG_OUT_OF_RANGE` outside the log, and `LOG_COMPACTED` for a gap within it. */
  read(offset: number): Promise<LogRecord<T>>;
  /** Steps over gaps. If the start of the log overtakes it, it throws `LOG_OUT_OF_RANGE`. */
  records(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>>;
  /** The same records in arrays, never empty, whose sizes mean nothing. The fast way to read. */
  batches(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>[]>;
  /** Any string is a name. `LOG_LOCKED` if it has a live holder. */
  consumer(name: string): Promise<Consumer<T>>;
  /** Finishes the appends under way. Later calls are `LOG_CLOSED`. Safe to call twice. */
  close(): Promise<void>;
}
