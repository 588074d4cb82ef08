// The public types. Written by `npm run api:update`.

import { FileSystem } from "@log/fs";
import { LogError } from "@log/errors";

declare module "@log/keys" {
    export { Found };
    export { Key };
    export { KeyIndex };
    export { KeyIndexOptions };
    export { KeyRange };
    export { KeySource };
    export { KeyVisitor };
    export { KeyedRecord };
}

interface Found<Item> {
    records: Item[];
    offset: number;
}

type Key = Uint8Array | string;

declare class KeyIndex<Item extends KeyedRecord = KeyedRecord> {
    #private;
    static open<Item extends KeyedRecord>(dir: string, source: KeySource<Item>, options?: KeyIndexOptions): Promise<KeyIndex<Item>>;
    static remove(dir: string, { fs }?: {
        fs?: FileSystem;
    }): Promise<void>;
    private constructor();
    get nextOffset(): number;
    get sizeBytes(): number;
    add(records: readonly KeyedRecord[], from: number, to: number): void;
    truncate(offset: number): void;
    catchUp(offset?: number): Promise<boolean>;
    find(key: Key, range: KeyRange): Found<Item>;
    records(key: Key, range?: Partial<KeyRange>): AsyncGenerator<Item, void>;
    save(): Promise<void>;
    tidy(): Promise<void>;
    close(): Promise<void>;
    [Symbol.asyncDispose](): Promise<void>;
}

interface KeyIndexOptions {
    fs?: FileSystem | undefined;
    readOnly?: boolean | undefined;
    pause?: (() => Promise<void> | undefined) | undefined;
    onError?: ((error: LogError) => void) | undefined;
}

interface KeyRange {
    from: number;
    to: number;
    reverse: boolean;
    limit: number;
}

interface KeySource<Item extends KeyedRecord = KeyedRecord> {
    readonly firstOffset: number;
    readonly nextOffset: number;
    read(offset: number): Item | undefined;
    scan(from: number, lend: KeyVisitor): {
        records: readonly Item[];
        nextOffset: number;
    };
    fingerprint(offset: number): string | undefined;
    prepare?(offset: number): boolean;
    makeDurable?(offset: number): Promise<void>;
    countIn?(from: number, to: number): number;
}

type KeyVisitor = (offset: number, bytes: Uint8Array, start: number, end: number) => void;

interface KeyedRecord {
    offset: number;
    key?: Key | undefined;
    value?: Uint8Array | string | undefined;
}
