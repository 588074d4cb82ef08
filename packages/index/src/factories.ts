import { checkInteger, checkKeys } from "@log/errors";
import { TableFile } from "./table-file.js";
import { TableIndex } from "./table-index.js";
import type { IndexFactory } from "./types.js";

const MAX_INTERVAL_BYTES = 2 ** 30;

export interface SparseIndexOptions {
  /** Store bytes between two slots: the most that a look-up scans. 4096 by default. */
  intervalBytes?: number;
}

/** Eight bytes a record in a mapped file. Look-ups take constant time. The default. */
export function mmapIndex(): IndexFactory {
  return fileIndex("mmap", 0);
}

/** Eight bytes every `intervalBytes` in a mapped file. Look-ups search it, then scan the store. */
export function sparseIndex(options: SparseIndexOptions = {}): IndexFactory {
  checkKeys("sparseIndex", options, ["intervalBytes"]);
  const { intervalBytes = 4096 } = options;
  checkInteger("intervalBytes", intervalBytes, 1, MAX_INTERVAL_BYTES);
  return fileIndex("sparse", intervalBytes);
}

/** Eight bytes a record on the heap, and no file. Built from the store when first needed. */
export function memoryIndex(): IndexFactory {
  return { name: "memory", open: (context) => new TableIndex(context, 0) };
}

function fileIndex(name: string, intervalBytes: number): IndexFactory {
  return {
    name,
    open: (context) =>
      new TableIndex(context, intervalBytes, new TableFile(context, intervalBytes)),
  };
}
