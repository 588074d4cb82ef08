export interface SimulatedDiskOptions {
  /** Decides every loss, short count and delay. 1 by default. */
  seed?: number | undefined;
  /** The unit in which unsynced writes are kept or lost. 512 by default. */
  sectorBytes?: number | undefined;
  /** Whether files can be mapped. True by default. */
  mapping?: boolean | undefined;
  /** Each sync takes from `min` to `max` more turns of the event loop. None more by default. */
  syncTurns?: { min: number; max: number } | undefined;
  /** With `"windows"`, it refuses what Windows does, and `fs` copes as `nodeFs()` does there. */
  rules?: "posix" | "windows" | undefined;
}

/** A call that can fail, just before it takes effect. */
export interface Operation {
  /**
   * The method's name, but `"remove"` for `removeSync`, `"stat"` for `inspect`, and `"create"` for an
   * `open` in that mode.
   */
  readonly kind:
    | "open"
    | "create"
    | "stat"
    | "list"
    | "makeDirectory"
    | "rename"
    | "remove"
    | "syncDirectory"
    | "lock"
    | "read"
    | "write"
    | "size"
    | "truncate"
    | "sync"
    | "map";
  readonly path: string;
}

/**
 * The error that an operation fails with. `"short"` makes a read or a write move fewer bytes than
 * asked, and does nothing to other operations.
 */
export type Fault = "EIO" | "ENOSPC" | "EMFILE" | "EACCES" | "short";
