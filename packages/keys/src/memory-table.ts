import type { Hasher } from "./hasher.js";
import type { KeyedRecord, KeyRange, Table } from "./types.js";

const MIN_CAPACITY = 64;
const NONE = -1;

/**
 * The newest part of an index, in the order of its offsets. Entries with the same hash are linked
 * both ways, so a key costs the same however many records its neighbours have.
 */
export class MemoryTable implements Table {
  readonly from: number;
  to: number;
  count = 0;
  hashes = new Int32Array(0);
  offsets = new Float64Array(0);
  #older = new Int32Array(0);
  #newer = new Int32Array(0);
  /** Open addressing: for each hash, its newest entry. */
  #slots = new Int32Array(0);

  constructor(from: number, capacity = MIN_CAPACITY) {
    this.from = from;
    this.to = from;
    this.#allocate(2 ** Math.ceil(Math.log2(Math.max(MIN_CAPACITY, capacity))));
  }

  /** Takes in all the records from its end up to `to`. */
  addAll(hasher: Hasher, records: readonly KeyedRecord[], to: number): void {
    for (let at = 0; at < records.length; at++) {
      const { key, offset } = records[at] as KeyedRecord;
      if (key !== undefined) this.#add(hasher.hash(key), offset);
    }
    this.to = to;
  }

  /** A new table of `[from, to)`, with room for as many entries as this one has. */
  slice(from: number, to: number): MemoryTable {
    const part = new MemoryTable(from, this.count);
    for (let at = this.countBelow(from), end = this.countBelow(to); at < end; at++) {
      part.#add(this.hashes[at] as number, this.offsets[at] as number);
    }
    part.to = to;
    return part;
  }

  countBelow(offset: number): number {
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.offsets[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  collect(hash: number, { from, to, reverse, limit }: KeyRange, out: number[]): void {
    const newest = this.#slots[this.#slotOf(hash)] as number;
    if (newest === NONE) return;
    const links = reverse ? this.#older : this.#newer;
    let at = reverse ? this.#lastBelow(to, newest) : this.#firstFrom(from, newest);
    for (; at !== NONE && out.length < limit; at = links[at] as number) {
      const offset = this.offsets[at] as number;
      if (offset < from || offset >= to) return;
      out.push(offset);
    }
  }

  #lastBelow(to: number, newest: number): number {
    if ((this.offsets[newest] as number) < to) return newest;
    // A search in steps goes on from an entry of its own, and need not walk there again.
    const reached = this.countBelow(to);
    let at = this.hashes[reached] === this.hashes[newest] ? reached : newest;
    while (at !== NONE && (this.offsets[at] as number) >= to) at = this.#older[at] as number;
    return at;
  }

  #firstFrom(from: number, newest: number): number {
    const reached = from > this.from ? this.countBelow(from) - 1 : NONE;
    if (reached !== NONE && this.hashes[reached] === this.hashes[newest]) {
      return this.#newer[reached] as number;
    }
    let first = NONE;
    for (let at = newest; at > reached; at = this.#older[at] as number) first = at;
    return first;
  }

  #add(hash: number, offset: number): void {
    if (this.count === this.hashes.length) this.#allocate(2 * this.count);
    const at = this.count++;
    const slot = this.#slotOf(hash);
    const older = this.#slots[slot] as number;
    this.hashes[at] = hash;
    this.offsets[at] = offset;
    this.#older[at] = older;
    this.#newer[at] = NONE;
    if (older !== NONE) this.#newer[older] = at;
    this.#slots[slot] = at;
  }

  /** The slot that has `hash`, or the free one where it belongs. */
  #slotOf(hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const at = slots[slot] as number;
      if (at === NONE || this.hashes[at] === hash) return slot;
    }
  }

  #allocate(capacity: number): void {
    const { count, hashes, offsets } = this;
    this.hashes = new Int32Array(capacity);
    this.offsets = new Float64Array(capacity);
    this.#older = new Int32Array(capacity);
    this.#newer = new Int32Array(capacity);
    this.#slots = new Int32Array(2 * capacity).fill(NONE);
    this.count = 0;
    for (let at = 0; at < count; at++) this.#add(hashes[at] as number, offsets[at] as number);
  }
}
