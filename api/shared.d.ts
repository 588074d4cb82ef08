// The public types. Written by `npm run api:update`.

import { CommitLog, LogOptions, Input, LogAppendOptions, BatchOptions, RecordInput, CallOptions, LogRecord, ReadOptions, ScanCallback, ScanOptions, CompactOptions, CompactReport, TaskOptions, BackupReport, LogStats, ConsumerOptions, RunnableConsumer, ConsumerStats } from "@log/log";
import { Writable } from "node:stream";

declare module "@log/shared" {
    export { SharedLog };
    export { SharedLogOptions };
}

declare class SharedLog<T = Buffer> implements CommitLog<T> {
    #private;
    static open<T = Buffer>(dir: string, options?: SharedLogOptions<T>): Promise<SharedLog<T>>;
    private constructor();
    get isHolder(): boolean;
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
    readSync(offset: number): LogRecord<T>;
    latest(key: Uint8Array | string): Promise<LogRecord<T> | undefined>;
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

interface SharedLogOptions<T = Buffer> extends LogOptions<T> {
    holderTimeoutMs?: number | undefined;
}
