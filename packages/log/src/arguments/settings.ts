import { emitWarning, type LogError } from "@log/errors";
import { type FileSystem, nodeFs } from "@log/fs";
import { type IndexFactory, mmapIndex } from "@log/index";
import { type Compression, checkCompression, MAX_SEGMENT_BYTES } from "@log/segment";
import { inMicrotask } from "../support/turns.js";
import type {
  CompactionOptions,
  Durability,
  LogOptions,
  RetentionOptions,
  Writes,
} from "../types.js";
import {
  checkCallback,
  checkDirectory,
  checkFlag,
  checkKeys,
  checkMethods,
  describe,
  invalid,
  optionalInteger,
  optionalLimit,
} from "./checks.js";

const MiB = 1024 * 1024;
const DEFAULT_BUFFER_BYTES = 256 * 1024;
const DEFAULT_SEGMENT_BYTES = 128 * MiB;
const DEFAULT_PENDING_BYTES = 1024 * MiB;
const DEFAULT_OPEN_SEGMENTS = 128;
/** Left to itself, the kernel begins to write only when a roll or a sync has to wait for it. */
const MAX_UNSYNCED_BYTES = 16 * MiB;
const MIN_SEGMENT_BYTES = 1024;
const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_TIMER_MS = 2 ** 31 - 1;

const OPTIONS: (keyof LogOptions)[] = [
  "durability",
  "writes",
  "syncIntervalMs",
  "bufferBytes",
  "segmentBytes",
  "maxRecordBytes",
  "maxPendingBytes",
  "maxOpenSegments",
  "initialOffset",
  "id",
  "index",
  "codec",
  "compression",
  "retention",
  "keyIndex",
  "compaction",
  "readOnly",
  "lockTimeoutMs",
  "fs",
  "onError",
];

/** Where a log's files are. */
export interface Place {
  readonly dir: string;
  readonly fs: FileSystem;
}

/** The options of `Log.open`, checked and complete. */
export interface Settings extends Place {
  readonly durability: Durability;
  readonly writes: Writes;
  readonly syncIntervalMs: number;
  /** A sync begins in the background once this much is unsynced. It is no option of the user's. */
  readonly maxUnsyncedBytes: number;
  readonly bufferBytes: number;
  readonly segmentBytes: number;
  readonly maxPendingBytes: number;
  readonly maxOpenSegments: number;
  readonly initialOffset: number;
  readonly id: string | undefined;
  readonly index: IndexFactory;
  readonly compression: Compression | undefined;
  readonly retention: RetentionOptions;
  readonly keyIndex: boolean;
  readonly compaction: ReturnType<typeof compactionOf> | undefined;
  readonly readOnly: boolean;
  readonly lockTimeoutMs: number;
  readonly onError: (error: LogError) => void;
}

export function placeOf(dir: string, fs: FileSystem | undefined): Place {
  checkMethods("fs", fs, ["open", "list", "lock"], "nodeFs()");
  return { dir: checkDirectory(dir), fs: fs ?? nodeFs() };
}

export function settingsOf(
  dir: string,
  options: Omit<LogOptions, "codec">,
  moreOptions: readonly string[] = [],
): Settings {
  checkKeys("Log.open", options, [...OPTIONS, ...moreOptions]);
  const { durability = "flush", writes = "plain", compression, id, index, onError } = options;
  if (!["buffer", "flush", "fsync"].includes(durability)) {
    throw invalid(`durability must be "buffer", "flush" or "fsync", not ${describe(durability)}.`);
  }
  if (writes !== "plain" && writes !== "mapped") {
    throw invalid(`writes must be "plain" or "mapped", not ${describe(writes)}.`);
  }
  if (compression !== undefined) checkCompression(compression);
  if (id !== undefined && !isLogId(id)) {
    throw invalid(`id must be 1 to 64 letters, digits, "-" or "_", not ${describe(id)}.`);
  }
  checkMethods("index", index, ["open"], "mmapIndex()");
  checkCallback("onError", onError);
  const retention = retentionOf(options.retention);
  return {
    ...placeOf(dir, options.fs),
    durability,
    writes,
    syncIntervalMs:
      optionalInteger("syncIntervalMs", options.syncIntervalMs, 0, MAX_TIMER_MS) ?? 1000,
    maxUnsyncedBytes: MAX_UNSYNCED_BYTES,
    bufferBytes:
      optionalInteger("bufferBytes", options.bufferBytes, 0, 256 * MiB) ?? DEFAULT_BUFFER_BYTES,
    segmentBytes:
      optionalInteger("segmentBytes", options.segmentBytes, MIN_SEGMENT_BYTES, MAX_SEGMENT_BYTES) ??
      defaultSegmentBytes(retention),
    maxPendingBytes:
      optionalInteger("maxPendingBytes", options.maxPendingBytes, 1) ?? DEFAULT_PENDING_BYTES,
    maxOpenSegments:
      optionalInteger("maxOpenSegments", options.maxOpenSegments, 1) ?? DEFAULT_OPEN_SEGMENTS,
    initialOffset: optionalInteger("initialOffset", options.initialOffset) ?? 0,
    id,
    index: index ?? mmapIndex(),
    compression,
    retention,
    keyIndex: checkFlag("keyIndex", options.keyIndex),
    compaction: options.compaction === undefined ? undefined : compactionOf(options.compaction),
    readOnly: checkFlag("readOnly", options.readOnly),
    lockTimeoutMs: optionalLimit("lockTimeoutMs", options.lockTimeoutMs) ?? 0,
    onError: reporter(onError),
  };
}

export function isLogId(id: unknown): id is string {
  return typeof id === "string" && /^[\w-]{1,64}$/.test(id);
}

function retentionOf(options: RetentionOptions = {}): RetentionOptions {
  checkKeys("retention", options, ["maxBytes", "maxAgeMs", "keepUnconsumed"]);
  return {
    maxBytes: optionalInteger("retention.maxBytes", options.maxBytes, 1),
    maxAgeMs: optionalInteger("retention.maxAgeMs", options.maxAgeMs, 1),
    keepUnconsumed: checkFlag("retention.keepUnconsumed", options.keepUnconsumed),
  };
}

function compactionOf(options: CompactionOptions) {
  checkKeys("compaction", options, ["dirtyRatio", "tombstoneGraceMs", "memoryBytes"]);
  const { dirtyRatio = 0.5 } = options;
  if (typeof dirtyRatio !== "number" || !(dirtyRatio > 0 && dirtyRatio <= 1)) {
    throw invalid(
      `compaction.dirtyRatio must be a number above 0 and up to 1, not ${describe(dirtyRatio)}.`,
    );
  }
  return { dirtyRatio, ...compactLimitsOf(options) };
}

/** The options that `compact` and `compaction` share, checked and complete. */
export function compactLimitsOf({ tombstoneGraceMs, memoryBytes }: CompactionOptions) {
  return {
    tombstoneGraceMs: optionalInteger("tombstoneGraceMs", tombstoneGraceMs) ?? DAY_MS,
    memoryBytes: optionalInteger("memoryBytes", memoryBytes, 1024, 1024 * MiB) ?? 32 * MiB,
  };
}

/** Retention deletes whole segments, so a size limit needs several of them to fit within it. */
function defaultSegmentBytes({ maxBytes = Number.POSITIVE_INFINITY }: RetentionOptions): number {
  return Math.max(MIN_SEGMENT_BYTES, Math.min(DEFAULT_SEGMENT_BYTES, Math.floor(maxBytes / 8)));
}

/** Calls the user's handler from a stack of its own, where it can neither re-enter nor derail us. */
function reporter(onError: LogOptions["onError"]): Settings["onError"] {
  return (error) => inMicrotask(() => (onError ?? emitWarning)(error));
}
