import { join } from "node:path";
import type { File, Mapping } from "@log/fs";
import { DamagedTable, fileOf, type Listing, OFFSET_AT, PAGE_BYTES, sizeBytesOf } from "./page.js";
import { PageReader } from "./page-reader.js";
import type { Context, KeyRange, Table } from "./types.js";

/** How much is read at a time where nothing maps, and for a pass through the whole table. */
const SEARCH_WINDOW_BYTES = 16 * PAGE_BYTES;
const PASS_WINDOW_BYTES = 512 * PAGE_BYTES;
/** After so many guesses that did not find the place, a search halves what is left. */
const MAX_GUESSES = 8;
/** A table remembers how wrong its first guess was for each stretch of hashes, in 128 KiB at most. */
const ENTRIES_PER_STRETCH = 64;
const MAX_STRETCHES = 2 ** 15;

/** An older part of an index, in a file that never changes. */
export class FileTable implements Table, Listing {
  readonly from: number;
  readonly to: number;
  readonly id: number;
  readonly count: number;
  isClosed = false;
  readonly #file: File;
  readonly #mapping: Mapping | undefined;
  readonly #pages: PageReader;
  readonly #corrections: Int32Array;

  /** Reads nothing. Throws `DamagedTable` if the file is of another size. */
  constructor({ fs, dir }: Context, listing: Listing) {
    ({ from: this.from, to: this.to, id: this.id, count: this.count } = listing);
    const sizeBytes = sizeBytesOf(listing);
    this.#file = fs.open(join(dir, fileOf(listing)), "read");
    try {
      if (this.#file.size() !== sizeBytes) throw new DamagedTable(listing);
      this.#mapping = sizeBytes > 0 ? this.#file.map(sizeBytes, "index", true) : undefined;
    } catch (error) {
      this.#file.close();
      throw error;
    }
    const stretches = Math.min(MAX_STRETCHES, Math.ceil((this.count + 1) / ENTRIES_PER_STRETCH));
    this.#corrections = new Int32Array(stretches);
    this.#pages = new PageReader(this, this.#file, this.#mapping?.bytes ?? SEARCH_WINDOW_BYTES);
  }

  collect(hash: number, { from, to, reverse, limit }: KeyRange, out: number[]): void {
    const pages = this.#pages;
    const place = this.#placeOf(hash, reverse ? to : from);
    // The search read unchecked entries. It ended in the right place if its two neighbours are whole.
    pages.forgetChecks();
    const behind = reverse ? place : place - 1;
    if (behind >= 0 && behind < this.count) pages.check(behind);
    const step = reverse ? -1 : 1;
    for (let at = behind + step; at >= 0 && at < this.count && out.length < limit; at += step) {
      const start = pages.check(at);
      const offset = pages.view.getFloat64(start + OFFSET_AT, true);
      if (pages.view.getInt32(start, true) !== hash || offset < from || offset >= to) return;
      out.push(offset);
    }
  }

  /** For reading it all, which through the mapping would leave it all in this process's memory. */
  openPass(): PageReader {
    return new PageReader(this, this.#file, PASS_WINDOW_BYTES);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.#mapping?.unmap();
    this.#file.close();
  }

  /** How many entries come before this one. Hashes are spread evenly, so each says where to look next. */
  #placeOf(hash: number, offset: number): number {
    const pages = this.#pages;
    const entriesPerHash = this.count / 2 ** 32;
    let low = 0;
    let high = this.count;
    const share = hash / 2 ** 32 + 0.5;
    const stretch = Math.floor(share * this.#corrections.length);
    const evenPlace = Math.floor(share * this.count);
    let guess = evenPlace + (this.#corrections[stretch] as number);
    for (let guesses = 0, stride = 1; low < high; guesses++) {
      const isGuessing = guesses < MAX_GUESSES && guess >= low && guess < high;
      const at = isGuessing ? guess : low + Math.floor((high - low) / 2);
      const found = pages.hashOf(at);
      const isBefore = found < hash || (found === hash && pages.offsetOf(at) < offset);
      if (isBefore) low = at + 1;
      else high = at;
      // Among the entries of one key the hash tells nothing, so the steps there double.
      const distance = Math.floor(Math.abs(hash - found) * entriesPerHash);
      if (distance < stride) stride *= 2;
      guess = at + (isBefore ? 1 : -1) * Math.max(distance, stride);
    }
    this.#corrections[stretch] = low - evenPlace;
    return low;
  }
}
