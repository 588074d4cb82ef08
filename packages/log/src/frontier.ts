import type { KeyIndex } from "@log/keys";
import type { StoredRecord } from "@log/segment";
import type { Settings } from "./arguments/settings.js";
import type { Catalog } from "./directory/catalog.js";
import type { Wakeups } from "./read/wakeups.js";
import type { TimeSlice } from "./support/time-slice.js";

/**
 * How far the log goes for one handle. A writer knows; a read-only handle has to look. Readers and
 * consumers work on either.
 */
export interface Frontier {
  /** With a file system that keeps to this log's directory. */
  readonly settings: Settings;
  readonly catalog: Catalog;
  /** Everything below this offset may be read. */
  readonly nextOffset: number;
  readonly durableOffset: number;
  /** Set once no more records can come through this handle. */
  readonly failure: Error | undefined;
  readonly keyIndex: KeyIndex<StoredRecord> | undefined;
  readonly slice: TimeSlice;
  /** Wakes followers when there may be more to read. */
  readonly wakeups: Wakeups;
  /** Does a slice of catching up with the writer. Returns true if there may be more to do. */
  refresh(): boolean;
  /** Notices trims and compactions, cheaply enough for every read. */
  reloadManifest(): void;
  /** Throws if the log's path no longer leads to its files. */
  checkPlace(): void;
  /** Waits for any trim that this handle has under way. */
  waitForTrims(): Promise<void>;
  /** Makes sure that everything below `offset`, which is at most `nextOffset`, is on disk. */
  makeDurable(offset: number): Promise<void>;
  /** Frees everything, even if it throws. */
  close(): Promise<void>;
}
