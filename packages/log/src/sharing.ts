import type { Writable } from "node:stream";
import type { LogError } from "@log/errors";
import { EncodedHeaders, type NewRecord, type Producer } from "@log/segment";
import { optionalInteger } from "./arguments/checks.js";
import { checkCompactOptions } from "./arguments/range.js";
import { APPEND_OPTIONS, RecordCodec, UNASSIGNED } from "./arguments/record-codec.js";
import { compactLimitsOf, type Settings, settingsOf } from "./arguments/settings.js";
import { type Terms, termsOf, termsOfRecords } from "./arguments/terms.js";
import type { Input } from "./commit-log.js";
import { BoundDirectory } from "./directory/bound-directory.js";
import { noLogIn } from "./directory/inventory.js";
import type { LockCompanion } from "./directory/locks.js";
import { loadManifest } from "./directory/manifest-file.js";
import type { Log } from "./log.js";
import { Observer } from "./read/observer.js";
import { writesOf } from "./stats.js";
import { readOnly } from "./support/errors.js";
import type {
  BatchOptions,
  CallOptions,
  CompactOptions,
  Durability,
  LogAppendOptions,
  LogOptions,
  RecordInput,
  Writes,
} from "./types.js";
import { openWriter } from "./write/open-writer.js";
import { WriteStream } from "./write/write-stream.js";

/** The next holder must read, write and sync all that is unsynced, while every handle waits. */
const MAX_UNSYNCED_BYTES = 4 * 1024 * 1024;

/** A call of `append`, `appendBatch` or `appendRecords`, checked, with its values as they are stored. */
export interface Call extends Terms {
  readonly expectedOffset: number | undefined;
  /** They may still refer to the caller's memory. An offset of -1 stands for the next one. */
  readonly records: NewRecord[];
}

/** A log's writer, which also takes the calls of other handles. */
export interface Hold<T> {
  readonly log: Log<T>;
  /** Takes `call` over, and has copied its contents when it returns. */
  append(call: Call): Promise<number>;
  /** The first call's offset for a repeat, `undefined` for the producer's next call, else why not. */
  judge(producer: Producer): number | LogError | undefined;
  /** Whether the producer is unknown, though it may have made a call at `offset` or later. */
  mayHaveForgotten(producerId: string, offset: number): boolean;
  /** Rises for as long as some compaction gets on. */
  compactionSteps(): number;
  /** As `stats` gives it. */
  writes(): Writes;
  /** Resolves to the reason once the log takes no more writes. */
  readonly ended: Promise<LogError>;
}

/** What `@log/shared` needs of a log: to check a call in one process, and to store it in another. */
export class Sharing<T> {
  readonly settings: {
    readonly dir: string;
    readonly durability: Durability;
    readonly segmentBytes: number;
    readonly maxPendingBytes: number;
    readonly lockTimeoutMs: number;
    readonly readOnly: boolean;
    onError(error: LogError): void;
  };
  readonly #settings: Settings;
  readonly #codec: RecordCodec<T>;
  readonly #logClass: typeof Log;
  #bound: { directory: BoundDirectory; observer: Observer } | undefined;

  /** @internal */
  constructor(
    logClass: typeof Log,
    dir: string,
    options: LogOptions<T>,
    ownOptions: readonly string[],
  ) {
    this.#logClass = logClass;
    this.#settings = settingsOf(dir, options, ownOptions);
    this.#codec = new RecordCodec(options);
    this.settings = this.#settings;
  }

  checkWritable(): void {
    if (this.#settings.readOnly) throw readOnly(this.#settings.dir);
  }

  one(value: Input<T>, options: LogAppendOptions | undefined): Call {
    const record = this.#codec.one(value, options, Date.now(), APPEND_OPTIONS);
    return callOf([record], termsOf(options));
  }

  batch(values: readonly Input<T>[], options: BatchOptions | undefined): Call {
    const timestamp = Date.now();
    const batch = this.#codec.batch(values, options, timestamp);
    const records = Array.isArray(batch)
      ? batch
      : batch.values.map((value) => ({ offset: UNASSIGNED, timestamp, key: undefined, value }));
    return callOf(records, termsOf(options));
  }

  records(inputs: readonly RecordInput<T>[], options: CallOptions | undefined): Call {
    const records = this.#codec.fullRecords(inputs, options, Date.now());
    return callOf(records, termsOfRecords(inputs, options));
  }

  compactLimits(options: CompactOptions): { tombstoneGraceMs: number; memoryBytes: number } {
    checkCompactOptions(options);
    return compactLimitsOf(options);
  }

  writeStream(log: Pick<Log<T>, "appendBatch">): Writable {
    return new WriteStream<Input<T>>(log, this.#settings.maxPendingBytes);
  }

  /**
   * Opens the writer, or throws `LOG_LOCKED` at once. It flushes at the least, since other processes
   * can read nothing else.
   */
  async hold(companion: LockCompanion): Promise<Hold<T>> {
    const durability = this.#settings.durability === "fsync" ? "fsync" : "flush";
    const own = { durability, lockTimeoutMs: 0, maxUnsyncedBytes: MAX_UNSYNCED_BYTES } as const;
    const opened = await openWriter({ ...this.#settings, ...own }, companion);
    const { gate, producers, ended } = opened.writer;
    return {
      log: await this.#logClass.ofWriter(this.#codec, opened),
      writes: () => writesOf(opened.writer),
      append: (call) => {
        try {
          for (const record of call.records) {
            if (record.headers !== undefined) record.headers = EncodedHeaders.of(record.headers);
          }
          return gate.append(call.records, call, Date.now());
        } catch (error) {
          return Promise.reject(error);
        }
      },
      judge: (producer) => producers.judge(producer),
      compactionSteps: () => opened.writer.compactionSteps,
      mayHaveForgotten: (id, offset) => producers.mayHaveForgotten(id, offset),
      ended,
    };
  }

  /** Opens a read-only handle. From here on, `checkPlace` insists on the log that it found. */
  async read(): Promise<Log<T>> {
    const directory = new BoundDirectory(this.#settings, "LOG_NOT_FOUND");
    const observer = await this.#observe(this.#settings.keyIndex);
    this.#bound = { directory, observer };
    return this.#logClass.ofObserver(this.#codec, observer);
  }

  /** How far the handle from `read` has seen the log, without another look. */
  get seenOffset(): number {
    return this.#bound?.observer.nextOffset ?? 0;
  }

  checkPlace(): void {
    if (this.#bound === undefined) return;
    const { directory, observer } = this.#bound;
    const { id } = observer.catalog.manifest;
    directory.check();
    const manifest = loadManifest(directory);
    if (manifest === undefined) throw noLogIn(directory);
    if (manifest.id !== id) throw directory.lost(`The log in ${directory.dir} was replaced`);
  }

  /** Syncs all that a writer has flushed, without its help, and blind to a sync that failed before. */
  async syncFiles(): Promise<void> {
    this.checkPlace();
    const observer = await this.#observe(false);
    try {
      await observer.makeDurable(observer.nextOffset);
    } finally {
      await observer.close();
    }
  }

  #observe(keyIndex: boolean): Promise<Observer> {
    return Observer.open({ ...this.#settings, readOnly: true, keyIndex });
  }
}

function callOf(records: NewRecord[], { expectedOffset, producer, keyConditions }: Terms): Call {
  return {
    records,
    expectedOffset: optionalInteger("expectedOffset", expectedOffset),
    producer,
    keyConditions,
  };
}
