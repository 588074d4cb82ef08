// The public types. Written by `npm run api:update`.

import { FileSystem } from "@log/fs";

declare module "@log/index" {
    export { Index };
    export { IndexContext };
    export { IndexFactory };
    export { SparseIndexOptions };
    export { memoryIndex };
    export { mmapIndex };
    export { sparseIndex };
}

interface Index {
    readonly nextOffset: number;
    add(offset: number, position: number): void;
    addRange?(from: number, to: number, position: number): void;
    find(offset: number): number | undefined;
    truncate(offset: number): void;
    flush(): void;
    close(): void;
}

interface IndexContext {
    fs: FileSystem;
    path: string;
    baseOffset: number;
    storeId: number;
    readOnly: boolean;
}

interface IndexFactory {
    readonly name: string;
    open(context: IndexContext): Index;
}

interface SparseIndexOptions {
    intervalBytes?: number;
}

declare function memoryIndex(): IndexFactory;

declare function mmapIndex(): IndexFactory;

declare function sparseIndex(options?: SparseIndexOptions): IndexFactory;
