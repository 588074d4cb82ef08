import { Chains, NONE } from "./chains.js";
import type { Hasher } from "./hasher.js";
import type { KeyedRecord, KeyRange, KeySource, Table } from "./types.js";

const MIN_CAPACITY = 64;

/** The newest part of an index, in the order of its offsets. */
export class MemoryTable implements Table {
  readonly from: number;
  to: number;
  count = 0;
  hashes: Int32Array;
  offsets: Float64Array;
  /** Made by searches, so that a writer who does none pays for none. */
  #chains: Chains | undefined;

  constructor(from: number, capacity = MIN_CAPACITY) {
    this.from = from;
    this.to = from;
    this.hashes = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(MIN_CAPACITY, capacity))));
    this.offsets = new Float64Array(this.hashes.length);
  }

  /** Takes in all the records from its end up to `to`. */
  addAll(hasher: Hasher, records: readonly KeyedRecord[], to: number): void {
    for (let at = 0; at < records.length; at++) {
      const { key, offset } = records[at] as KeyedRecord;
      if (key !== undefined) this.#add(hasher.hash(key), offset);
    }
    this.to = to;
  }

  /** Takes in one run of `source`, which has no records between this table's end and `from`. */
  addRun(hasher: Hasher, source: KeySource, from: number): void {
    const { count } = this;
    try {
      const { records, nextOffset } = source.scan(from, (offset, bytes, start, end) =>
        this.#add(hasher.hashRange(bytes, start, end), offset),
      );
      this.addAll(hasher, records, nextOffset);
    } catch (error) {
      // The run will be read again from its start.
      this.count = count;
      throw error;
    }
  }

  /** A new table of `[from, to)`, with room for as many entries as this one has. */
  slice(from: number, to: number): MemoryTable {
    const part = new MemoryTable(from, this.count);
    const [start, end] = [this.countBelow(from), this.countBelow(to)];
    part.hashes.set(this.hashes.subarray(start, end));
    part.offsets.set(this.offsets.subarray(start, end));
    part.count = end - start;
    part.to = to;
    return part;
  }

  countBelow(offset: number): number {
    if (offset <= this.from) return 0;
    if (offset >= this.to) return this.count;
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.offsets[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  collect(hash: number, { from, to, reverse, limit }: KeyRange, out: number[]): void {
    const start = this.countBelow(from);
    const end = this.countBelow(to);
    if (start === end) return;
    this.#chains ??= new Chains(this.hashes);
    const chains = this.#chains.extendTo(this.count) ? this.#chains : undefined;
    const step = reverse ? -1 : 1;
    // Until the chains have caught up, every entry is looked at.
    let at = reverse ? end - 1 : start;
    if (chains) at = reverse ? chains.lastBefore(hash, end) : chains.firstFrom(hash, start);
    while (at !== NONE && at >= start && at < end && out.length < limit) {
      if (this.hashes[at] === hash) out.push(this.offsets[at] as number);
      at = chains ? chains.after(at, reverse) : at + step;
    }
  }

  #add(hash: number, offset: number): void {
    if (this.count === this.hashes.length) this.#grow();
    this.hashes[this.count] = hash;
    this.offsets[this.count++] = offset;
  }

  #grow(): void {
    const { hashes, offsets } = this;
    this.hashes = new Int32Array(2 * hashes.length);
    this.offsets = new Float64Array(2 * offsets.length);
    this.hashes.set(hashes);
    this.offsets.set(offsets);
    this.#chains = undefined;
  }
}
