// The public types. Written by `npm run api:update`.

import { FileSystem } from "@log/fs";
import { IndexFactory } from "@log/index";

declare module "@log/testing" {
    export { ConformanceCase };
    export { Fault };
    export { IndexConformanceOptions };
    export { Operation };
    export { SimulatedDisk };
    export { SimulatedDiskOptions };
    export { SlowFsOptions };
    export { indexConformance };
    export { slowFs };
}

interface ConformanceCase {
    readonly name: string;
    run(): Promise<void>;
}

type Fault = "EIO" | "ENOSPC" | "EMFILE" | "EACCES" | "short";

interface IndexConformanceOptions {
    fs?: FileSystem | undefined;
}

interface Operation {
    readonly kind: "open" | "create" | "stat" | "list" | "makeDirectory" | "rename" | "remove" | "syncDirectory" | "lock" | "read" | "write" | "size" | "truncate" | "sync" | "map";
    readonly path: string;
}

declare class SimulatedDisk {
    #private;
    onOperation: ((operation: Operation) => Fault | undefined) | undefined;
    constructor(options?: SimulatedDiskOptions);
    get fs(): FileSystem;
    get capacityBytes(): number;
    set capacityBytes(bytes: number);
    get usedBytes(): number;
    get openHandles(): string[];
    move(from: string, to: string): void;
    removeAll(path: string): void;
    copyWithLinks(from: string, to: string): void;
    kill(): void;
    powerLoss(): void;
    clone(seed?: number): SimulatedDisk;
}

interface SimulatedDiskOptions {
    seed?: number | undefined;
    sectorBytes?: number | undefined;
    mapping?: boolean | undefined;
    syncTurns?: {
        min: number;
        max: number;
    } | undefined;
    rules?: "posix" | "windows" | undefined;
}

interface SlowFsOptions {
    syncMs: number;
    fs?: FileSystem | undefined;
}

declare function indexConformance(factory: IndexFactory, options?: IndexConformanceOptions): ConformanceCase[];

declare function slowFs(options: SlowFsOptions): FileSystem;
