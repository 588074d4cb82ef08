import type { FileSystem } from "@log/fs";

/**
 * Turns an offset into a position in one segment's store.
 *
 * An index is a cache. The segment checks every answer against the store, adds what is missing and
 * rebuilds what is wrong, so a faulty index costs time and never a record. There is one caller at
 * a time, and no call follows `close`.
 */
export interface Index {
  /**
   * One past the last offset that it holds, or the base offset when empty. After a reopen or a
   * `truncate` it may have forgotten more than it had to: the segment adds the rest again.
   */
  readonly nextOffset: number;
  /**
   * Notes that the record at `offset` is in the entry at `position`. Offsets ascend, perhaps with
   * gaps; positions never descend, are below 2 ** 32, and are shared by neighbouring records.
   */
  add(offset: number, position: number): void;
  /** If present, it is called instead of `add` for each offset in `[from, to)`, to save time. */
  addRange?(from: number, to: number, position: number): void;
  /**
   * Where to start looking for `offset`: the position of it or of an earlier offset, the nearer
   * the faster. `undefined` means from the start.
   */
  find(offset: number): number | undefined;
  /** Forgets `offset` and all later ones. */
  truncate(offset: number): void;
  /** A good moment to save, if it keeps a file. Nothing needs to reach the disk. */
  flush(): void;
  /** Saves, if it keeps a file, and frees all that it holds. */
  close(): void;
}

/** The segment that an index is for. */
export interface IndexContext {
  fs: FileSystem;
  /**
   * The one file that the index may keep, deleted with the segment. It may be missing, stale,
   * damaged or another implementation's. Other processes may have it mapped: append to it, or
   * unlink it and make a new one, but never shrink it.
   */
  path: string;
  /** No offset is lower. */
  baseOffset: number;
  /** A random 32-bit number that tells this store from an earlier one of the same name. */
  storeId: number;
  /** If true, no file may be changed, and what is added is kept in memory. */
  readOnly: boolean;
}

/** What the `index` option takes. */
export interface IndexFactory {
  /** Shown in `stats()`. */
  readonly name: string;
  open(context: IndexContext): Index;
}
