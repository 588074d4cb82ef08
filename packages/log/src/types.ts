import type { LogError } from "@log/errors";
import type { FileSystem, MappingBinding } from "@log/fs";
import type { IndexFactory } from "@log/index";
import type { Compression, Producer } from "@log/segment";
import type { Codec } from "./codecs.js";
import type { AppendOptions, ExpectOptions, Input, LogRecord, RangeOptions } from "./commit-log.js";

/** When an append resolves: in process memory, in the kernel, or on disk. */
export type Durability = "buffer" | "flush" | "fsync";

/** How appends reach the kernel: by system calls, or through a mapping of the file. */
export type Writes = "plain" | "mapped";

export interface LogOptions<T = Buffer> {
  /** `"flush"`, the default, survives the death of the process; `"fsync"` survives power loss. */
  durability?: Durability | undefined;
  /**
   * `"mapped"` makes single appends at `"flush"` faster, but a disk error can then end the process.
   * `"plain"` by default, and wherever `stats().writes` says so.
   */
  writes?: Writes | undefined;
  /** How soon appends are flushed and synced in the background. 1000 by default. */
  syncIntervalMs?: number | undefined;
  /** The most that gathers in memory between two writes. */
  bufferBytes?: number | undefined;
  /** The size at which a new segment is begun, from 1024 to 1 GiB. */
  segmentBytes?: number | undefined;
  /** The largest key, value and headers, together, that an append takes. 16 MiB by default. */
  maxRecordBytes?: number | undefined;
  /** The most that unacknowledged appends may hold. Past it, `LOG_BUSY`. 1 GiB by default. */
  maxPendingBytes?: number | undefined;
  /** How many full segments stay open for reading, with a descriptor each. 128 by default. */
  maxOpenSegments?: number | undefined;
  /** The first offset of a new log. */
  initialOffset?: number | undefined;
  /** The id of a new log, random by default. An existing log with another is `LOG_CONFLICT`. */
  id?: string | undefined;
  index?: IndexFactory | undefined;
  codec?: Codec<T> | undefined;
  /** For what is written from now on. Reading needs no setting. */
  compression?: Compression | undefined;
  retention?: RetentionOptions | undefined;
  /** Keeps an index of keys, which makes reads by key fast and allows `expectedKeyOffset`. */
  keyIndex?: boolean | undefined;
  /** Compacts in the background. */
  compaction?: CompactionOptions | undefined;
  /** Opens an existing log beside its writer, if it has one, and changes none of its records. */
  readOnly?: boolean | undefined;
  /** How long to wait for another writer to close or die. 0 by default, and may be `Infinity`. */
  lockTimeoutMs?: number | undefined;
  fs?: FileSystem | undefined;
  /** Hears of failures in background work. A process warning by default. */
  onError?: ((error: LogError) => void) | undefined;
}

/** Old segments are deleted, whole, as soon as either limit says so. */
export interface RetentionOptions {
  maxBytes?: number | undefined;
  /** By the machine's clock at the append, not by the record's timestamp. */
  maxAgeMs?: number | undefined;
  /** Keeps whatever some consumer has yet to commit, even past the limits. */
  keepUnconsumed?: boolean | undefined;
}

export interface CompactionOptions
  extends Pick<CompactOptions, "tombstoneGraceMs" | "memoryBytes"> {
  /** The share of the log's size, above 0 and up to 1, that is new when it starts. 0.5 by default. */
  dirtyRatio?: number | undefined;
}

export interface KeyOptions extends Pick<AppendOptions, "key" | "headers"> {
  /**
   * Refuses with `LOG_CONFLICT` unless this is the offset of the key's newest record, or is `null`
   * and the log has no record of the key. It needs `keyIndex`.
   */
  expectedKeyOffset?: number | null | undefined;
}

/** For `appendRecords`. */
export interface CallOptions extends ExpectOptions {
  /** Makes the call safe to repeat: a repeat stores nothing, and resolves to the first one's offset. */
  producer?: Producer | undefined;
}

/** For `appendBatch`. The key and the headers are those of every record. */
export interface BatchOptions extends CallOptions, KeyOptions {}

export interface LogAppendOptions extends AppendOptions, BatchOptions {}

export interface RecordInput<T = Buffer> extends KeyOptions {
  value: Input<T>;
  timestamp?: number | undefined;
  /** May skip ahead, never back. The next offset by default. */
  offset?: number | undefined;
}

export interface ReadOptions extends RangeOptions {
  /** Gives the same range, highest offset first. Not with `follow`. */
  reverse?: boolean | undefined;
  /** Gives a record only once it is on disk, and syncs if need be. For sending records onward. */
  durable?: boolean | undefined;
  /** Gives only the records that have this key. */
  key?: Uint8Array | string | undefined;
  /** Ends after so many records. */
  limit?: number | undefined;
}

export type ScanOptions = Pick<RangeOptions, "from" | "to" | "signal">;

/** One object that stands for each record of a scan in turn. It is valid only during the callback. */
export interface ScanCursor<T = Buffer> {
  readonly offset: number;
  readonly timestamp: number;
  /** Holds the value and the key as they are stored, whatever the codec. Later records overwrite it. */
  readonly bytes: Buffer;
  readonly valueStart: number;
  /** Exclusive. A tombstone's value is empty. */
  readonly valueEnd: number;
  /** -1, like `keyEnd`, if there is no key. */
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly isTombstone: boolean;
  /** The record as `read` would give it: decoded, with its headers, and the caller's to keep. */
  record(): LogRecord<T>;
}

/** Returning `false` stops the scan. A promise is awaited, and keeps the cursor valid meanwhile. */
export type ScanCallback<T = Buffer> = (cursor: ScanCursor<T>) => unknown;

/** What `open` found left over from a crash. All zero and empty after a clean close. */
export interface Recovery {
  /** The size of the torn tail that was cut off the last segment. */
  cutBytes: number;
  /** Index files that were missing or of no use. Older segments' are rebuilt when first needed. */
  rebuiltIndexes: string[];
  /** Files of an unfinished roll, trim or compaction. */
  removedFiles: string[];
  /** Consumers that were past the end of the log, and now stand at it. */
  rewoundConsumers: string[];
}

export interface SegmentStats {
  file: string;
  baseOffset: number;
  nextOffset: number;
  /** Counts trimmed records for as long as their segment is kept. */
  recordCount: number;
  sizeBytes: number;
  /** 0, like the two times below, in a segment that never had a record. */
  maxTimestamp: number;
  /** The machine's clock at the first append. */
  firstWrittenAt: number;
  lastWrittenAt: number;
}

export interface ConsumerStats {
  name: string;
  position: number;
  /** How many offsets lie between its position and the end of the log. */
  lag: number;
}

export interface LogStats {
  id: string;
  firstOffset: number;
  nextOffset: number;
  durableOffset: number;
  /** Of all the stores. */
  sizeBytes: number;
  /** Of all the index files, with those of the key index if this handle uses it. */
  indexBytes: number;
  /** The name of the index in use. */
  index: string;
  mapping: MappingBinding;
  /** `"mapped"` only if this handle is the writer, asked for that, and can have it here. */
  writes: Writes;
  /** Oldest first. The last one takes the appends. */
  segments: SegmentStats[];
  consumers: ConsumerStats[];
}

/** For work that takes a while. */
export interface TaskOptions {
  /** Stops the work, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
  /** `fraction` rises from 0 to 1. */
  onProgress?: ((progress: { fraction: number }) => void) | undefined;
}

export interface CompactOptions extends TaskOptions {
  /** How long a tombstone stays, so that slow readers learn of the deletion. A day by default. */
  tombstoneGraceMs?: number | undefined;
  /** For the table of keys. More keys than fit take more passes. 32 MiB by default. */
  memoryBytes?: number | undefined;
}

export interface CompactReport {
  removedRecords: number;
  freedBytes: number;
}

export interface BackupReport {
  firstOffset: number;
  nextOffset: number;
  sizeBytes: number;
}
