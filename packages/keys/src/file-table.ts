import { join } from "node:path";
import type { File, Mapping } from "@log/fs";
import { DamagedTable, fileOf, type Listing, PAGE_BYTES, sizeBytesOf } from "./page.js";
import { PageReader } from "./page-reader.js";
import type { Context, KeyRange, Table } from "./types.js";

/** How much is read at a time where nothing maps, and for a pass through the whole table. */
const SEARCH_WINDOW_BYTES = 16 * PAGE_BYTES;
const PASS_WINDOW_BYTES = 512 * PAGE_BYTES;
/** After so many guesses that did not find the place, a search halves what is left. */
const MAX_GUESSES = 8;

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
      pages.check(at);
      const offset = pages.offsetOf(at);
      if (pages.hashOf(at) !== hash || offset < from || offset >= to) return;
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
    let guess = Math.floor((hash + 2 ** 31) * entriesPerHash);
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
    return low;
  }
}
