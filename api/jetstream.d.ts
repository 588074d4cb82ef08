// The public types. Written by `npm run api:update`.

import { Codec, LogError, TaskOptions, LogOptions, Log, CommitLog, Input, AppendOptions, LogRecord, RangeOptions, ConsumerOptions, RunnableConsumer } from "@log/log";
import { NatsConnection } from "@nats-io/nats-core";

declare module "@log/jetstream" {
    export { JetStreamLog };
    export { JetStreamLogOptions };
    export { MirrorOptions };
    export { MirrorReport };
    export { RestoreOptions };
    export { RestoreReport };
    export { StreamOptions };
    export { mirror };
    export { restore };
}

declare class JetStreamLog<T = Buffer> implements CommitLog<T> {
    #private;
    static open<T = Buffer>(connection: NatsConnection, options: JetStreamLogOptions<T>): Promise<JetStreamLog<T>>;
    private constructor();
    append(input: Input<T>, options?: AppendOptions): Promise<number>;
    read(offset: number): Promise<LogRecord<T>>;
    records(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>>;
    batches(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>[]>;
    offsets(): Promise<{
        firstOffset: number;
        nextOffset: number;
    }>;
    consumer(name: string, options?: ConsumerOptions): Promise<RunnableConsumer<T>>;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}

interface JetStreamLogOptions<T = Buffer> extends StreamOptions {
    replicas?: number | undefined;
    codec?: Codec<T> | undefined;
}

interface MirrorOptions extends StreamOptions {
    connection: NatsConnection;
    replicas?: number | undefined;
    consumer?: string | undefined;
    follow?: boolean | undefined;
    signal?: AbortSignal | undefined;
    onProgress?: ((progress: MirrorReport) => void) | undefined;
    onRetry?: ((error: LogError) => void) | undefined;
}

interface MirrorReport {
    shippedRecords: number;
    nextOffset: number;
    lag: number;
}

interface RestoreOptions extends StreamOptions, TaskOptions {
    connection: NatsConnection;
    log?: Pick<LogOptions, "segmentBytes" | "compression" | "index" | "fs"> | undefined;
}

interface RestoreReport {
    restoredRecords: number;
    deletedMessages: number;
    firstOffset: number;
    nextOffset: number;
}

type Source<T = unknown> = Pick<Log<T>, "id" | "firstOffset" | "nextOffset" | "rawBatches" | "consumer" | "consumers" | "deleteConsumer">;

interface StreamOptions {
    stream: string;
    domain?: string | undefined;
    timeoutMs?: number | undefined;
}

declare function mirror<T>(log: Source<T>, options: MirrorOptions): Promise<MirrorReport>;

declare function restore(dir: string, options: RestoreOptions): Promise<RestoreReport>;
