// The public types. Written by `npm run api:update`.

import "@log/index";
import "node:stream";
import { Compression, Producer } from "@log/segment";
import { FileSystem } from "@log/fs";
import { FileSystem, MappingBinding } from "@log/fs";
import { IndexFactory } from "@log/index";
import { Lock, Pacer } from "@log/fs";
import { LogError } from "@log/errors";
import { Producer, Bytes, NewRecord, PlainBatch, TextRecord } from "@log/segment";
import { Writable } from "node:stream";

declare module "@log/log" {
    export { AppendOptions };
    export { BackupReport };
    export { BatchOptions };
    export { CallOptions };
    export { Codec };
    export { CommitLog };
    export { CompactOptions };
    export { CompactReport };
    export { CompactionOptions };
    export { Consumer };
    export { ConsumerOptions };
    export { ConsumerStats };
    export { Damage };
    export { Diagnostics };
    export { Durability };
    export { ExpectOptions };
    export { FileSystem } from '@log/fs';
    export { Index } from '@log/index';
    export { IndexContext } from '@log/index';
    export { IndexFactory } from '@log/index';
    export { Input };
    export { KeyOptions };
    export { Log };
    export { LogAppendOptions };
    export { LogError } from '@log/errors';
    export { LogErrorCode } from '@log/errors';
    export { LogOptions };
    export { LogRecord };
    export { LogStats };
    export { LostRange };
    export { Producer } from '@log/segment';
    export { RangeOptions };
    export { ReadOptions };
    export { RecordHandler };
    export { RecordInput };
    export { Recovery };
    export { RepairReport };
    export { RescueOptions };
    export { RetentionOptions };
    export { RunOptions };
    export { RunnableConsumer };
    export { ScanCallback };
    export { ScanCursor };
    export { ScanOptions };
    export { SegmentStats };
    export { TaskOptions };
    export { VerifyReport };
    export { Writes };
    export { json };
    export { memoryIndex } from '@log/index';
    export { mmapIndex } from '@log/index';
    export { nodeFs } from '@log/fs';
    export { repair };
    export { sparseIndex } from '@log/index';
    export { utf8 };
    export { verify };
}

declare module "@log/log/backend" {
    export { Call };
    export { Hold };
    export { KeepAlive };
    export { OneByOne };
    export { RecordCodec };
    export { Runner };
    export { Serial };
    export { Sharing };
    export { atIntervals };
    export { checkCallback };
    export { checkFlag };
    export { checkMethods };
    export { checkName };
    export { checkTaskOptions };
    export { closed };
    export { consumerSettingsOf };
    export { letCallersRun };
    export { onAbort };
    export { optionalInteger };
    export { outOfRange };
    export { rangeOf };
    export { sharingOf };
    export { waitForLock };
}

interface AppendOptions extends ExpectOptions {
    key?: Uint8Array | string | undefined;
    timestamp?: number | undefined;
    headers?: Readonly<Record<string, string>> | undefined;
}

interface BackupReport {
    firstOffset: number;
    nextOffset: number;
    sizeBytes: number;
}

interface BatchOptions extends CallOptions, KeyOptions {
}

interface Batches<T> extends AsyncIterator<LogRecord<T>[], undefined> {
    mayGive(offset: number): boolean;
}

interface Call extends Terms {
    readonly expectedOffset: number | undefined;
    readonly records: NewRecord[];
}

interface CallOptions extends ExpectOptions {
    producer?: Producer | undefined;
}

type Cancel = () => void;

interface Codec<T> {
    encode(value: T): Uint8Array | string;
    decode(bytes: Buffer): T;
}

interface CommitLog<T = Buffer> extends AsyncDisposable {
    append(value: Input<T>, options?: AppendOptions): Promise<number>;
    read(offset: number): Promise<LogRecord<T>>;
    records(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>>;
    batches(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>[]>;
    consumer(name: string): Promise<Consumer<T>>;
    close(): Promise<void>;
}

interface CompactOptions extends TaskOptions {
    tombstoneGraceMs?: number | undefined;
    memoryBytes?: number | undefined;
}

interface CompactReport {
    removedRecords: number;
    freedBytes: number;
}

interface CompactionOptions extends Pick<CompactOptions, "tombstoneGraceMs" | "memoryBytes"> {
    dirtyRatio?: number | undefined;
}

interface Consumer<T = Buffer, Options = RangeOptions> extends AsyncDisposable {
    readonly name: string;
    readonly position: number;
    records(options?: Options): AsyncIterableIterator<LogRecord<T>>;
    batches(options?: Options): AsyncIterableIterator<LogRecord<T>[]>;
    commit(next: number): Promise<void>;
    close(): Promise<void>;
}

interface ConsumerOptions {
    lockTimeoutMs?: number | undefined;
}

interface ConsumerStats {
    name: string;
    position: number;
    lag: number;
}

interface Damage {
    file: string;
    problem: "damaged" | "missing" | "outdated";
    position?: number;
    endPosition?: number;
    lost?: LostRange;
}

interface Diagnostics {
    "log:roll": {
        dir: string;
        baseOffset: number;
        sealedBytes: number;
        durationMs: number;
    };
    "log:sync": {
        dir: string;
        durableOffset: number;
        durationMs: number;
    };
    "log:recovery": {
        dir: string;
    } & Recovery;
    "log:cleanup": {
        dir: string;
        reason: "truncate" | "retention" | "compaction";
        firstOffset: number;
        removedSegments: number;
        freedBytes: number;
    };
    "log:repack": {
        dir: string;
        baseOffset: number;
        sizeBytes: number;
        freedBytes: number;
        durationMs: number;
    };
}

type Durability = "buffer" | "flush" | "fsync";

interface ExpectOptions {
    expectedOffset?: number | undefined;
}

interface Hold<T> {
    readonly log: Log<T>;
    append(call: Call): Promise<number>;
    judge(producer: Producer): number | LogError | undefined;
    mayHaveForgotten(producerId: string, offset: number): boolean;
    compactionSteps(): number;
    writes(): Writes;
    readonly ended: Promise<LogError>;
}

type Input<T> = T extends Buffer ? Uint8Array | string : T;

declare class KeepAlive {
    #private;
    hold(): void;
    release(): void;
    close(): void;
}

interface KeyCondition {
    readonly key: Bytes;
    readonly offset: number | null;
}

interface KeyOptions extends Pick<AppendOptions, "key" | "headers"> {
    expectedKeyOffset?: number | null | undefined;
}

type LockCompanion = () => Promise<Lock>;

declare class Log<T = Buffer> implements CommitLog<T> {
    #private;
    readonly recovery: Recovery;
    static open<T = Buffer>(dir: string, options?: LogOptions<T>): Promise<Log<T>>;
    private constructor();
    get id(): string;
    get firstOffset(): number;
    get nextOffset(): number;
    get durableOffset(): number;
    get pendingBytes(): number;
    append(value: Input<T>, options?: LogAppendOptions): Promise<number>;
    appendBatch(values: readonly Input<T>[], options?: BatchOptions): Promise<number>;
    appendRecords(inputs: readonly RecordInput<T>[], options?: CallOptions): Promise<number>;
    createWriteStream(): Writable;
    read(offset: number): Promise<LogRecord<T>>;
    latest(key: Uint8Array | string): Promise<LogRecord<T> | undefined>;
    readSync(offset: number): LogRecord<T>;
    records(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>>;
    batches(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>[]>;
    rawBatches(options?: ReadOptions): AsyncIterableIterator<LogRecord<Buffer | undefined>[]>;
    scan(callback: ScanCallback<T>, options?: ScanOptions): Promise<void>;
    offsetAt(timeMs: number): Promise<number>;
    flush(): Promise<void>;
    sync(): Promise<void>;
    skipTo(offset: number): Promise<void>;
    truncateBefore(offset: number): Promise<void>;
    compact(options?: CompactOptions): Promise<CompactReport>;
    backup(targetDir: string, options?: TaskOptions): Promise<BackupReport>;
    stats(): Promise<LogStats>;
    consumer(name: string, options?: ConsumerOptions): Promise<RunnableConsumer<T, ReadOptions>>;
    consumers(): Promise<ConsumerStats[]>;
    deleteConsumer(name: string): Promise<boolean>;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}

interface LogAppendOptions extends AppendOptions, BatchOptions {
}

interface LogOptions<T = Buffer> {
    durability?: Durability | undefined;
    writes?: Writes | undefined;
    syncIntervalMs?: number | undefined;
    bufferBytes?: number | undefined;
    segmentBytes?: number | undefined;
    maxRecordBytes?: number | undefined;
    maxPendingBytes?: number | undefined;
    maxOpenSegments?: number | undefined;
    initialOffset?: number | undefined;
    id?: string | undefined;
    index?: IndexFactory | undefined;
    codec?: Codec<T> | undefined;
    compression?: Compression | undefined;
    retention?: RetentionOptions | undefined;
    keyIndex?: boolean | undefined;
    compaction?: CompactionOptions | undefined;
    readOnly?: boolean | undefined;
    lockTimeoutMs?: number | undefined;
    fs?: FileSystem | undefined;
    onError?: ((error: LogError) => void) | undefined;
}

interface LogRecord<T = Buffer> {
    offset: number;
    timestamp: number;
    key: Buffer | undefined;
    value: T;
    headers?: Record<string, string>;
}

interface LogStats {
    id: string;
    firstOffset: number;
    nextOffset: number;
    durableOffset: number;
    sizeBytes: number;
    indexBytes: number;
    index: string;
    mapping: MappingBinding;
    writes: Writes;
    segments: SegmentStats[];
    consumers: ConsumerStats[];
}

interface LostRange {
    from: number;
    to?: number;
}

declare class OneByOne<T> implements AsyncIterableIterator<LogRecord<T>> {
    #private;
    constructor(batches: Batches<T>, pacer?: Pick<Pacer, "pause">);
    next(): Promise<Result<T>>;
    return(): Promise<Result<T>>;
    [Symbol.asyncIterator](): this;
}

interface RangeOptions {
    from?: number | undefined;
    to?: number | undefined;
    follow?: boolean | undefined;
    signal?: AbortSignal | undefined;
}

interface ReadOptions extends RangeOptions {
    reverse?: boolean | undefined;
    durable?: boolean | undefined;
    key?: Uint8Array | string | undefined;
    limit?: number | undefined;
}

declare class RecordCodec<T> {
    #private;
    constructor({ codec, maxRecordBytes }: Pick<LogOptions<T>, "codec" | "maxRecordBytes">);
    get isPlain(): boolean;
    one(value: unknown, options: AppendOptions | undefined, nowMs: number, known?: readonly string[]): NewRecord;
    values(inputs: readonly unknown[], options: ExpectOptions | undefined, nowMs: number): PlainBatch;
    records(inputs: readonly RecordInput<T>[], options: ExpectOptions | undefined, nowMs: number): NewRecord[];
    decode(record: TextRecord): LogRecord<T>;
}

type RecordHandler<T = Buffer> = (record: LogRecord<T>) => unknown;

interface RecordInput<T = Buffer> extends KeyOptions {
    value: Input<T>;
    timestamp?: number | undefined;
    offset?: number | undefined;
}

interface Recovery {
    cutBytes: number;
    rebuiltIndexes: string[];
    removedFiles: string[];
    rewoundConsumers: string[];
}

interface RepairReport {
    damage: Damage[];
    lost: LostRange[];
    quarantined: string[];
    firstOffset: number;
    nextOffset: number;
}

interface RescueOptions extends TaskOptions {
    fs?: FileSystem | undefined;
}

type Result<T> = IteratorResult<LogRecord<T>, undefined>;

interface RetentionOptions {
    maxBytes?: number | undefined;
    maxAgeMs?: number | undefined;
    keepUnconsumed?: boolean | undefined;
}

interface RunOptions<T = Buffer> {
    concurrency?: number | undefined;
    retries?: number | undefined;
    onFailure?: ((error: unknown, record: LogRecord<T>) => unknown) | undefined;
    follow?: boolean | undefined;
    signal?: AbortSignal | undefined;
}

interface RunSource<T> {
    readonly name: string;
    readonly codec: RecordCodec<T>;
    readonly closing: readonly AbortSignal[];
    position(): number;
    rawBatches(range: {
        from: number;
        follow: boolean;
    }, onPassed: (offset: number) => void): AsyncIterableIterator<LogRecord<Buffer | undefined>[]>;
    store(position: number): Promise<void>;
    pause(): Promise<void> | undefined;
}

interface RunnableConsumer<T = Buffer, Options = RangeOptions> extends Consumer<T, Options> {
    run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void>;
}

declare class Runner<T> {
    #private;
    constructor(source: RunSource<T>);
    run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void>;
    checkIdle(): void;
}

type ScanCallback<T = Buffer> = (cursor: ScanCursor<T>) => unknown;

interface ScanCursor<T = Buffer> {
    readonly offset: number;
    readonly timestamp: number;
    readonly bytes: Buffer;
    readonly valueStart: number;
    readonly valueEnd: number;
    readonly keyStart: number;
    readonly keyEnd: number;
    readonly isTombstone: boolean;
    record(): LogRecord<T>;
}

type ScanOptions = Pick<RangeOptions, "from" | "to" | "signal">;

interface SegmentStats {
    file: string;
    baseOffset: number;
    nextOffset: number;
    recordCount: number;
    sizeBytes: number;
    maxTimestamp: number;
    firstWrittenAt: number;
    lastWrittenAt: number;
}

declare class Serial extends Serial$1 {
}

declare class Serial$1 {
    #private;
    run<Result>(job: () => Result | Promise<Result>): Promise<Result>;
}

declare class Sharing<T> {
    #private;
    readonly settings: {
        readonly dir: string;
        readonly durability: Durability;
        readonly segmentBytes: number;
        readonly maxPendingBytes: number;
        readonly lockTimeoutMs: number;
        readonly readOnly: boolean;
        onError(error: LogError): void;
    };
    checkWritable(): void;
    one(value: Input<T>, options: LogAppendOptions | undefined): Call;
    batch(values: readonly Input<T>[], options: BatchOptions | undefined): Call;
    records(inputs: readonly RecordInput<T>[], options: CallOptions | undefined): Call;
    compactLimits(options: CompactOptions): {
        tombstoneGraceMs: number;
        memoryBytes: number;
    };
    writeStream(log: Pick<Log<T>, "appendBatch">): Writable;
    hold(companion: LockCompanion): Promise<Hold<T>>;
    read(): Promise<Log<T>>;
    get seenOffset(): number;
    checkPlace(): void;
    syncFiles(): Promise<void>;
}

interface TaskOptions {
    signal?: AbortSignal | undefined;
    onProgress?: ((progress: {
        fraction: number;
    }) => void) | undefined;
}

interface Terms {
    readonly expectedOffset: unknown;
    readonly producer: Producer | undefined;
    readonly keyConditions: readonly KeyCondition[];
}

interface VerifyReport {
    ok: boolean;
    firstOffset: number;
    nextOffset: number;
    recordCount: number;
    segmentCount: number;
    sizeBytes: number;
    tornBytes: number;
    damage: Damage[];
}

type Writes = "plain" | "mapped";

declare function atIntervals(intervalMs: number, action: () => void): Cancel;

declare function checkCallback$1(name: string, value: unknown): void;

declare const checkCallback: typeof checkCallback$1;

declare function checkFlag$1(name: string, value: unknown): boolean;

declare const checkFlag: typeof checkFlag$1;

declare function checkMethods$1(name: string, value: unknown, methods: string[], example: string): void;

declare const checkMethods: typeof checkMethods$1;

declare function checkName(name: unknown): string;

declare function checkTaskOptions$1(what: string, options: TaskOptions, more?: string[]): void;

declare const checkTaskOptions: typeof checkTaskOptions$1;

declare function closed(what: string): LogError;

declare function consumerSettingsOf(options?: ConsumerOptions): {
    lockTimeoutMs: number;
};

declare function json<T = unknown>(): Codec<T>;

declare function letCallersRun(): Promise<void>;

declare function onAbort(signal: AbortSignal, listener: () => void): () => void;

declare function optionalInteger$1(name: string, value: unknown, min?: number, max?: number): number | undefined;

declare const optionalInteger: typeof optionalInteger$1;

declare function outOfRange(offset: number, firstOffset: number, nextOffset: number): LogError;

declare function rangeOf(options?: ReadOptions, known?: readonly string[]): {
    from: number | undefined;
    to: number | undefined;
    follow: boolean;
    reverse: boolean;
    durable: boolean;
    signal: AbortSignal | undefined;
    key: Buffer<ArrayBuffer> | undefined;
    limit: number | undefined;
};

declare function repair(dir: string, options?: RescueOptions): Promise<RepairReport>;

declare function sharingOf<T>(logClass: typeof Log, dir: string, options: LogOptions<T>, ownOptions: readonly string[]): Sharing<T>;

declare function utf8(): Codec<string>;

declare function verify(dir: string, options?: RescueOptions): Promise<VerifyReport>;

declare function waitForLock<Result>(take: () => Result | Promise<Result>, timeoutMs: number, closing?: AbortSignal): Promise<Result>;
