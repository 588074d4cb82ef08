// The public types. Written by `npm run api:update`.

import { LogError } from "@log/errors";

declare module "@log/fs" {
    export { Access };
    export { File };
    export { FileSystem };
    export { Inspection };
    export { Lock };
    export { Mapping };
    export { MappingBinding };
    export { NodeFsOptions };
    export { Pacer };
    export { WindowsCalls };
    export { WritableMapping };
    export { crc32 };
    export { nodeFs };
    export { readFully };
    export { systemError };
    export { windowsFs };
    export { writeFully };
}

interface Access {
    uid: number;
    gid: number;
    mode: number;
}

interface File {
    read(target: Uint8Array, start: number, length: number, position: number): number;
    write(source: Uint8Array, start: number, length: number, position: number): number;
    size(): number;
    truncate(sizeBytes: number): void;
    sync(): Promise<void>;
    map(lengthBytes: number, use: "index" | "store", isFinished?: boolean): Mapping | undefined;
    overwritesInPlace?(): boolean;
    mapForWriting?(start: number, end: number): WritableMapping | undefined;
    close(): void;
}

interface FileSystem {
    readonly mapping: MappingBinding;
    readonly replacesOpenFiles?: boolean | undefined;
    open(path: string, mode: "read" | "write" | "create", permissions?: number): File;
    stat(path: string): {
        kind: "file" | "directory";
        sizeBytes: number;
    } | undefined;
    list(directory: string): string[];
    makeDirectory(path: string): void;
    rename(from: string, to: string): Promise<void>;
    remove(path: string): Promise<void>;
    removeSync(path: string): void;
    syncDirectory(path: string): Promise<void>;
    lock(path: string): Lock | undefined;
    watch(directory: string, listener: () => void): () => void;
    inspect?(path: string): Inspection | undefined;
    setAccess?(path: string, access: Partial<Access>): void;
    networkName?(path: string): string | undefined;
    freeBytes?(path: string): number | undefined;
}

interface Inspection extends Access {
    device: bigint;
    inode: bigint;
    linkCount: number;
}

interface Lock {
    release(): void;
}

interface Mapping {
    readonly bytes: Uint8Array;
    unmap(): void;
}

type MappingBinding = "mmap-io" | "koffi" | "none";

interface NodeFsOptions {
    mapping?: MappingBinding;
}

declare class Pacer {
    #private;
    pause(nowMs?: number): Promise<void> | undefined;
}

interface WindowsCalls extends Omit<FileSystem, "rename"> {
    renameSync(from: string, to: string): void;
    wait(delayMs: number): Promise<void>;
}

interface WritableMapping {
    write(source: Uint8Array, length: number, position: number): void;
    unmap(): void;
}

declare function crc32(bytes: Uint8Array, seed?: number): number;

declare function nodeFs(options?: NodeFsOptions): FileSystem;

declare function readFully(file: File, target: Uint8Array, position: number): number;

declare function systemError(action: string, path: string, cause: unknown): LogError;

declare function windowsFs(calls: WindowsCalls): FileSystem;

declare function writeFully(file: File, source: Uint8Array, position: number): void;
