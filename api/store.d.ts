// The public types. Written by `npm run api:update`.

import { File, FileSystem } from "@log/fs";

declare module "@log/store" {
    export { Draft };
    export { ENTRY_OVERHEAD_BYTES };
    export { Entry };
    export { EntryCursor };
    export { FIRST_POSITION };
    export { Finding };
    export { Spare };
    export { Store };
    export { StoreOptions };
    export { StoreReader };
    export { StoreReaderOptions };
    export { SurveyOptions };
    export { copyBlankSpace };
    export { survey };
}

interface AllocationOptions {
    upToBytes: number;
    isMapped?: boolean | undefined;
}

interface Draft extends Region {
    readonly start: number;
}

declare const ENTRY_OVERHEAD_BYTES: number;

interface Entry extends Region {
    readonly start: number;
    readonly end: number;
    readonly position: number;
    readonly nextPosition: number;
    readonly endsBatch: boolean;
}

declare class EntryCursor implements Entry {
    #private;
    bytes: Buffer;
    view: DataView;
    start: number;
    end: number;
    position: number;
    nextPosition: number;
    constructor({ reusesMemory }: {
        reusesMemory: boolean;
    });
    get endsBatch(): boolean;
    next(): boolean;
}

declare const FIRST_POSITION: number;

type Finding = {
    kind: "header";
    id: number;
    note: Buffer | undefined;
} | {
    kind: "entries";
    entries: Entry[];
} | {
    kind: "damage";
    position: number;
    endPosition: number;
} | {
    kind: "end";
    sizeBytes: number;
    tornBytes: number;
};

interface Region {
    readonly bytes: Buffer;
    readonly view: DataView;
}

interface Spare {
    readonly path: string;
    readonly id: number;
}

declare class Store extends StoreReader {
    #private;
    static create(path: string, options?: StoreOptions): Promise<Store>;
    static createSpare(path: string, options?: Pick<StoreOptions, "fs">): Promise<Spare>;
    static open(path: string, options?: StoreOptions): Promise<Store>;
    private constructor();
    get cutBytes(): number;
    get sizeBytes(): number;
    get bufferedBytes(): number;
    get flushedBytes(): number;
    get syncedBytes(): number;
    get markedBytes(): number;
    get isMapped(): boolean;
    get hasBlankSpace(): boolean;
    get isDirty(): boolean;
    append(payload: Uint8Array): number;
    appendBatch(payloads: readonly Uint8Array[]): number;
    reserve(payloadBytes: number): Draft;
    commit(payloadBytes: number, endsBatch: boolean): number;
    flush(): void;
    giveBackSpace(): void;
    discard(): void;
    sync(): Promise<void>;
    mark(note?: Uint8Array): void;
    refresh(): boolean;
    close(): Promise<void>;
    release(): void;
}

interface StoreOptions {
    fs?: FileSystem;
    bufferBytes?: number;
    inspect?: (entry: Entry) => void;
    spare?: Spare | undefined;
    allocateAhead?: AllocationOptions | undefined;
}

declare class StoreReader {
    #private;
    readonly path: string;
    readonly id: number;
    static openReader(path: string, options?: StoreReaderOptions): StoreReader;
    get sizeBytes(): number;
    get hasBlankSpace(): boolean;
    get note(): Buffer;
    get lastPosition(): number | undefined;
    read(position: number): Buffer;
    borrow(position: number): Entry | undefined;
    scan(position?: number, maxBytes?: number): Entry[];
    load(cursor: EntryCursor, position: number, maxBytes?: number): void;
    [Symbol.iterator](): Generator<{
        position: number;
        payload: Buffer;
    }>;
    skipDamage(position: number): number;
    refresh(): boolean;
    suspend(): void;
    resume(): void;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
    release(): void;
}

interface StoreReaderOptions {
    fs?: FileSystem;
    sizeBytes?: number;
}

interface SurveyOptions {
    fs?: FileSystem;
    id?: number;
    sizeBytes?: number;
}

declare function copyBlankSpace(source: File, target: File): number;

declare function survey(path: string, options?: SurveyOptions): Generator<Finding>;
