import { type File, readFully } from "@log/fs";
import {
  DamagedTable,
  ENTRY_BYTES,
  isWholePage,
  type Listing,
  OFFSET_AT,
  PAGE_BYTES,
  PAGE_ENTRIES,
  sizeBytesOf,
} from "./page.js";

/** Gets at a table's entries by their numbers: in a mapping, or through a window onto the file. */
export class PageReader {
  readonly view: DataView;
  readonly #listing: Listing;
  readonly #file: File;
  readonly #bytes: Uint8Array;
  /** The part of the file that `#bytes` holds. */
  #start = 0;
  #end: number;
  #checkedPage = -1;

  /** @param memory A mapping of the whole file, or how many bytes to read at a time. */
  constructor(listing: Listing, file: File, memory: Uint8Array | number) {
    const bytes = typeof memory === "number" ? new Uint8Array(memory) : memory;
    this.#listing = listing;
    this.#file = file;
    this.#bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#end = bytes === memory ? bytes.length : 0;
  }

  /** Like `offsetOf`, this is not to be trusted before a `check`. */
  hashOf(entry: number): number {
    return this.view.getInt32(this.#placeOf(entry), true);
  }

  offsetOf(entry: number): number {
    return this.view.getFloat64(this.#placeOf(entry) + OFFSET_AT, true);
  }

  /** Where `entry` is in `view`. Throws `DamagedTable` unless its page is as it was written. */
  check(entry: number): number {
    const place = this.#placeOf(entry);
    const page = Math.floor(entry / PAGE_ENTRIES);
    const start = place - (place % PAGE_BYTES);
    if (page !== this.#checkedPage && !isWholePage(this.view, start, this.#listing.id, page)) {
      throw new DamagedTable(this.#listing);
    }
    this.#checkedPage = page;
    return place;
  }

  /** A mapped page can change between two searches. */
  forgetChecks(): void {
    this.#checkedPage = -1;
  }

  #placeOf(entry: number): number {
    const page = Math.floor(entry / PAGE_ENTRIES);
    const position = page * PAGE_BYTES;
    if (position < this.#start || position >= this.#end) this.#moveTo(position);
    return position - this.#start + (entry - page * PAGE_ENTRIES) * ENTRY_BYTES;
  }

  #moveTo(position: number): void {
    const start = position - (position % this.#bytes.length);
    const window = this.#bytes.subarray(0, sizeBytesOf(this.#listing) - start);
    this.#end = 0;
    this.forgetChecks();
    let count: number;
    try {
      count = readFully(this.#file, window, start);
    } catch (error) {
      throw new DamagedTable(this.#listing, error);
    }
    if (count < window.length) throw new DamagedTable(this.#listing);
    this.#start = start;
    this.#end = start + count;
  }
}
