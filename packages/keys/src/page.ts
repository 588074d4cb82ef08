// A table's file is pages and nothing else. A page is five entries, each an i32 hash and an f64
// offset, and then a checksum. Entries ascend by hash, then by offset, from page to page.

/** One line of a processor's cache, so that a search checks no memory that it would not touch. */
export const PAGE_BYTES = 64;
export const PAGE_ENTRIES = 5;
export const ENTRY_BYTES = 12;
export const OFFSET_AT = 4;
const CHECKSUM_AT = PAGE_ENTRIES * ENTRY_BYTES;

/** What a table is known by in the list. */
export interface Listing {
  readonly from: number;
  readonly to: number;
  /** Random. It is in the file's name, and salts its checksums. */
  readonly id: number;
  readonly count: number;
}

/** Thrown by a table whose file does not hold what was written. */
export class DamagedTable extends Error {
  readonly listing: Listing;

  constructor(listing: Listing, cause?: unknown) {
    super(`${fileOf(listing)} is damaged or unreadable`, { cause });
    this.listing = listing;
  }
}

export function fileOf({ from, id }: Pick<Listing, "from" | "id">): string {
  return `${String(from).padStart(20, "0")}.${id.toString(16).padStart(8, "0")}.keys`;
}

export function isTableFile(name: string): boolean {
  return /^\d{20}\.[0-9a-f]{8}\.keys$/.test(name);
}

export function sizeBytesOf({ count }: Listing): number {
  return Math.ceil(count / PAGE_ENTRIES) * PAGE_BYTES;
}

export function sealPage(view: DataView, start: number, id: number, page: number): void {
  view.setInt32(start + CHECKSUM_AT, checksumOf(view, start, id, page), true);
}

export function isWholePage(view: DataView, start: number, id: number, page: number): boolean {
  return view.getInt32(start + CHECKSUM_AT, true) === checksumOf(view, start, id, page);
}

/** A call into a CRC costs more than all of this. No step loses a bit, so a changed word always shows. */
function checksumOf(view: DataView, start: number, id: number, page: number): number {
  let sum = id ^ page;
  for (let at = start; at < start + CHECKSUM_AT; at += 4) {
    sum = (Math.imul(sum ^ view.getInt32(at, true), 0x9e3779b1) + 1) | 0;
    sum ^= sum >>> 15;
  }
  return sum;
}
