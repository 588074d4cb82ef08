import { LogError } from "@log/errors";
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
  if (typeof options !== "object" || options === null) {
    throw new LogError("LOG_INVALID_ARGUMENT", "sparseIndex takes { intervalBytes }.");
  }
  const { intervalBytes = 4096, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `Unknown option ${JSON.stringify(unknown)}. sparseIndex takes: intervalBytes.`,
    );
  }
  if (!Number.isInteger(intervalBytes) || intervalBytes < 1 || intervalBytes > MAX_INTERVAL_BYTES) {
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `intervalBytes must be an integer from 1 to ${MAX_INTERVAL_BYTES}, not ${String(intervalBytes)}.`,
    );
  }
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
