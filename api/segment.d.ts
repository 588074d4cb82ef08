// The public types. Written by `npm run api:update`.

import { FileSystem } from "@log/fs";
import { IndexFactory } from "@log/index";
import { LogError } from "@log/errors";
import { StoreOptions, Spare } from "@log/store";

declare module "@log/segment" {
    export { Batch };
    export { BorrowedRecord };
    export { Bytes };
    export { Compression };
    export { EMPTY_SEGMENT_BYTES } from '@log/store';
    export { EncodedHeaders };
    export { Examination };
    export { ExamineOptions };
    export { MAX_SEGMENT_BYTES };
    export { NewRecord };
    export { Packer };
    export { PlainBatch };
    export { Producer };
    export { RecordCursor };
    export { Run };
    export { ScanOptions };
    export { Segment };
    export { SegmentDamage };
    export { SegmentOptions };
    export { SegmentReader };
    export { SegmentReaderOptions };
    export { Spare } from '@log/store';
    export { StoredRecord };
    export { Summary };
    export { TextRecord };
    export { checkCompression };
    export { copyBlankSpace } from '@log/store';
    export { examine };
    export { measure };
}

type Batch = readonly NewRecord[] | PlainBatch;

interface BorrowedRecord {
    readonly offset: number;
    readonly timestamp: number;
    readonly bytes: Buffer;
    readonly hasKey: boolean;
    readonly keyStart: number;
    readonly keyEnd: number;
    readonly isTombstone: boolean;
    readonly valueStart: number;
    readonly valueEnd: number;
    readonly deletedAt: number | undefined;
    readonly producer: Producer | undefined;
    readonly contentBytes: number;
    copy(): StoredRecord;
}

type Bytes = Uint8Array | string;

interface CommonOptions {
    baseOffset?: number;
    fs?: FileSystem;
    index?: IndexFactory;
    onError?: (error: LogError) => void;
}

type Compression = "deflate" | "zstd";

declare class EncodedHeaders {
    readonly text: string;
    readonly contentBytes: number;
    static of(headers: unknown): EncodedHeaders | undefined;
    private constructor();
}

interface Examination {
    id: number;
    summary: Summary;
    sizeBytes: number;
    tornBytes: number;
    markedOffset: number;
    isCompressed: boolean;
    damage: SegmentDamage[];
}

interface ExamineOptions {
    fs?: FileSystem;
    baseOffset?: number;
    id?: number | undefined;
    sealed?: (Summary & {
        sizeBytes: number;
    }) | undefined;
    onRecords?: (records: StoredRecord[], position: number) => void;
}

declare const MAX_SEGMENT_BYTES: number;

interface NewRecord {
    offset: number;
    timestamp: number;
    key?: Bytes | undefined;
    value: Bytes | undefined;
    deletedAt?: number;
    headers?: Readonly<Record<string, string>> | EncodedHeaders | undefined;
    producer?: Producer | undefined;
}

declare class Packer {
    #private;
    position: number | undefined;
    constructor(path: string, compression: Compression);
    get recordCount(): number;
    step(source: SegmentReader): Packing;
}

interface Packing {
    heldBytes: number;
    blocks: Promise<Buffer[]>;
}

interface PlainBatch {
    offset: number;
    timestamp: number;
    values: readonly Bytes[];
    producer?: Producer | undefined;
}

interface Producer {
    id: string;
    sequence: number;
}

declare class RecordCursor {
    #private;
    nextOffset: number;
    position: number;
    constructor({ reusesMemory }?: {
        reusesMemory?: boolean | undefined;
    });
    get record(): BorrowedRecord;
    next(): boolean;
}

interface Run<Item = StoredRecord> {
    records: Item[];
    nextOffset: number;
    position: number;
}

type RunOptions = Pick<ScanOptions, "position" | "maxBytes">;

interface ScanOptions {
    position?: number | undefined;
    isCopy?: boolean;
    maxBytes?: number | undefined;
}

declare class Segment extends SegmentReader {
    #private;
    static create(path: string, options?: SegmentOptions & {
        spare?: Spare | undefined;
    }): Promise<Segment>;
    static createSpare(path: string, options?: Pick<SegmentOptions, "fs">): Promise<Spare>;
    static open(path: string, options?: SegmentOptions): Promise<Segment>;
    private constructor();
    get recovery(): {
        cutBytes: number;
        rebuiltIndex: boolean;
    };
    get sizeBytes(): number;
    get bufferedBytes(): number;
    get unmarkedBytes(): number;
    get flushedOffset(): number;
    get syncedOffset(): number;
    get isMapped(): boolean;
    get isDirty(): boolean;
    append(batch: Batch, nowMs?: number): boolean;
    tryAppend(record: NewRecord, nowMs: number): boolean;
    appendBlocks(blocks: readonly Buffer[]): void;
    noteTime(timeMs: number): void;
    liftLimit(maxBytes?: number): void;
    inherit(from: Pick<Summary, "nextOffset" | "firstWrittenAt" | "lastWrittenAt">): void;
    flush(): void;
    discard(): void;
    sync(): Promise<void>;
    mark(): void;
    giveBackSpace(): void;
    checkpoint(): Promise<void>;
    refresh(): boolean;
    close(): Promise<void>;
}

interface SegmentDamage {
    position: number;
    endPosition: number;
    lost?: {
        from: number;
        to?: number;
    };
}

interface SegmentOptions extends CommonOptions {
    maxBytes?: number;
    bufferBytes?: number;
    compression?: Compression | undefined;
    allocateAhead?: StoreOptions["allocateAhead"];
    minCompressedBytes?: number | undefined;
}

declare class SegmentReader {
    #private;
    readonly baseOffset: number;
    static openReader(path: string, options?: SegmentReaderOptions): SegmentReader;
    get id(): number;
    get sizeBytes(): number;
    get hasBlankSpace(): boolean;
    get nextOffset(): number;
    get syncedOffset(): number;
    get summary(): Summary;
    read(offset: number): StoredRecord | undefined;
    scan(from: number, to: number, options?: ScanOptions): Run;
    scanText(from: number, to: number, options?: RunOptions): Run<TextRecord>;
    load(cursor: RecordCursor, from: number, to: number, options?: RunOptions): void;
    [Symbol.iterator](): Generator<StoredRecord>;
    startOfLastRun(from: number, to: number, maxBytes?: number): number;
    searchTime(timeMs: number): number;
    prepare(offset: number): boolean;
    refresh(): boolean;
    suspend(): boolean;
    resume(): void;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
    release(): void;
}

interface SegmentReaderOptions extends CommonOptions {
    sealed?: Summary & {
        sizeBytes: number;
    };
    savesIndex?: boolean;
}

interface StoredRecord extends NewRecord {
    key: Buffer | undefined;
    value: Buffer | undefined;
    headers?: Record<string, string>;
}

interface Summary {
    nextOffset: number;
    recordCount: number;
    maxTimestamp: number;
    firstWrittenAt: number;
    lastWrittenAt: number;
}

interface TextRecord extends Omit<StoredRecord, "value"> {
    value: string | Buffer | undefined;
}

declare function checkCompression(compression: Compression): void;

declare function examine(path: string, options?: ExamineOptions): Promise<Examination>;

declare function measure(batch: Batch, nextOffset: number): number;
