import type { LogError } from "@log/errors";
import type { FileSystem } from "@log/fs";

/** A string means its bytes in UTF-8. */
export type Key = Uint8Array | string;

export interface KeyedRecord {
  offset: number;
  key?: Key | undefined;
  /** Its length tells a search when it has read enough for one step. */
  value?: Uint8Array | string | undefined;
}

/** Is shown a record's key, as `bytes` from `start` to `end`, and does not keep it. */
export type KeyVisitor = (offset: number, bytes: Uint8Array, start: number, end: number) => void;

/**
 * The records that an index is of. It holds no keys, only hashes, and checks every answer here.
 * Records may disappear, but while an index is open an offset never comes to mean another.
 */
export interface KeySource<Item extends KeyedRecord = KeyedRecord> {
  readonly firstOffset: number;
  /** One past the last record that is there to stay. */
  readonly nextOffset: number;
  /** `undefined` if there is no record at `offset`. */
  read(offset: number): Item | undefined;
  /**
   * All the records from `from` up to an offset of its choice, about a millisecond's worth. To save
   * making them, it may instead show each one's key to `lend`, in order, and return none.
   */
  scan(from: number, lend: KeyVisitor): { records: readonly Item[]; nextOffset: number };
  /**
   * Text that differs if the records below `offset` are no longer those that were indexed, as
   * after an older copy was restored. `undefined` if the source does not reach that far.
   */
  fingerprint(offset: number): string | undefined;
  /** Does a slice of the work that must come before a `read`. False if there is none. */
  prepare?(offset: number): boolean;
  /** Resolves once no crash can take back the records below `offset`. */
  makeDurable?(offset: number): Promise<void>;
  /** The most records that `[from, to)` can still hold. It lets an index shed those that are gone. */
  countIn?(from: number, to: number): number;
}

export interface KeyIndexOptions {
  fs?: FileSystem | undefined;
  /** Uses the files of the one writer, changes none, and keeps what they lack in memory. */
  readOnly?: boolean | undefined;
  /** Is awaited between slices of long work. By default, the event loop turns each millisecond. */
  pause?: (() => Promise<void> | undefined) | undefined;
  /** Hears of damage, and of work that failed. No answer is wrong for it. A warning by default. */
  onError?: ((error: LogError) => void) | undefined;
}

export interface KeyRange {
  /** The lowest offset, in either direction. */
  from: number;
  /** One past the highest. */
  to: number;
  reverse: boolean;
  /** The most records to find. */
  limit: number;
}

/** What one step of a search found. */
export interface Found<Item> {
  records: Item[];
  /** The `from` of the next step or, in reverse, its `to`. */
  offset: number;
}

/** The hashes of the keys in `[from, to)`, each with its offset. */
export interface Table {
  readonly from: number;
  readonly to: number;
  /** Adds the offsets in `range` that have `hash` to `out`, until that holds `range.limit`. */
  collect(hash: number, range: KeyRange, out: number[]): void;
}

/** What the parts of one index share. */
export interface Context<Item extends KeyedRecord = KeyedRecord> {
  readonly dir: string;
  readonly fs: FileSystem;
  readonly source: KeySource<Item>;
  readonly pause: () => Promise<void> | undefined;
}
