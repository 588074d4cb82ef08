import { corrupt } from "./corrupt.js";
import { type Entry, FOLLOWS_SYNC, flagsOf } from "./entry.js";
import type { EntryReader } from "./entry-reader.js";

/**
 * Finds the last whole batch in the part of a file that its mark does not cover.
 *
 * | At the first invalid byte                     | It is            | So                        |
 * | --------------------------------------------- | ---------------- | ------------------------- |
 * | the file ends                                 | a clean end      | stop                      |
 * | a later entry says that this byte was synced  | damage           | `LOG_CORRUPT`             |
 * | otherwise                                     | an unfinished or | stop at the last whole    |
 * |                                               | torn write       | batch before it           |
 */
export class Tail {
  /** The end of the last whole batch. */
  end: number;
  /** The position of that batch's last entry, if this scan has passed one. */
  lastPosition: number | undefined;
  readonly #path: string;
  readonly #reader: EntryReader;
  /** How far entries are valid. Past `end` while a long batch is being read. */
  #probe: number;
  /** Saves searching the same torn bytes at every poll. */
  #searched = { position: 0, fileBytes: 0 };

  constructor(path: string, reader: EntryReader, start: number) {
    this.#path = path;
    this.#reader = reader;
    this.end = start;
    this.#probe = start;
  }

  /** Reads one more chunk. Returns false when there is no more to find in `fileBytes`. */
  advance(fileBytes: number, inspect?: (entry: Entry) => void): boolean {
    const entries = this.#reader.run(this.#probe, fileBytes);
    for (const entry of entries) {
      inspect?.(entry);
      this.#probe = entry.nextPosition;
      if (!entry.endsBatch) continue;
      this.end = entry.nextPosition;
      this.lastPosition = entry.position;
    }
    if (entries.length > 0 && this.#probe < fileBytes) return true;
    const stop = this.#probe;
    // A writer may yet take back an unfinished batch and put another in its place.
    this.#probe = this.end;
    if (stop < fileBytes) this.#refuseIfSynced(stop, fileBytes);
    return false;
  }

  #refuseIfSynced(position: number, fileBytes: number): void {
    if (this.#searched.position === position && this.#searched.fileBytes === fileBytes) return;
    if (this.#isSyncedBeyond(position, fileBytes)) {
      // A live writer may have rewritten these bytes since we saw them. They are final now.
      const stop = this.#firstInvalid(this.end, fileBytes);
      if (
        this.#isSyncedBeyond(stop, fileBytes) &&
        this.#firstInvalid(this.end, fileBytes) === stop
      ) {
        throw corrupt(this.#path, `is damaged at position ${stop}, which had been synced`);
      }
    }
    this.#searched = { position, fileBytes };
  }

  #firstInvalid(from: number, fileBytes: number): number {
    for (let position = from; ; ) {
      const last = this.#reader.run(position, fileBytes).at(-1);
      if (last === undefined) return position;
      position = last.nextPosition;
    }
  }

  #isSyncedBeyond(invalid: number, fileBytes: number): boolean {
    for (let position = invalid + 1; position < fileBytes; ) {
      const entries = this.#reader.run(position, fileBytes);
      if (entries.some((entry) => flagsOf(entry) & FOLLOWS_SYNC)) return true;
      position = entries.at(-1)?.nextPosition ?? this.#reader.findNext(position + 1, fileBytes);
    }
    return false;
  }
}
