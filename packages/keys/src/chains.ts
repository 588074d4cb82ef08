export const NONE = -1;

/** About a millisecond's worth. */
const MAX_LINKS_AT_ONCE = 16 * 1024;

/**
 * Links the entries that have the same hash, both ways, so that a key costs the same however many
 * records its neighbours have. An entry is known by its place in `hashes`.
 */
export class Chains {
  readonly #hashes: Int32Array;
  readonly #older: Int32Array;
  readonly #newer: Int32Array;
  /** Open addressing: for each hash, its newest entry. */
  readonly #slots: Int32Array;
  #count = 0;

  /** The length of `hashes` is a power of two. */
  constructor(hashes: Int32Array) {
    this.#hashes = hashes;
    this.#older = new Int32Array(hashes.length);
    this.#newer = new Int32Array(hashes.length);
    this.#slots = new Int32Array(2 * hashes.length).fill(NONE);
  }

  /** Links some of the first `count` entries. Returns whether that was all of them. */
  extendTo(count: number): boolean {
    const end = Math.min(count, this.#count + MAX_LINKS_AT_ONCE);
    for (let at = this.#count; at < end; at++) {
      const slot = this.#slotOf(this.#hashes[at] as number);
      const older = this.#slots[slot] as number;
      this.#older[at] = older;
      this.#newer[at] = NONE;
      if (older !== NONE) this.#newer[older] = at;
      this.#slots[slot] = at;
    }
    this.#count = end;
    return end === count;
  }

  lastBefore(hash: number, end: number): number {
    // A search in steps goes on from an entry of its own, and need not walk there again.
    let at = end < this.#count && this.#hashes[end] === hash ? end : this.#newestOf(hash);
    while (at >= end) at = this.#older[at] as number;
    return at;
  }

  firstFrom(hash: number, start: number): number {
    if (start > 0 && this.#hashes[start - 1] === hash) return this.#newer[start - 1] as number;
    let first = NONE;
    for (let at = this.#newestOf(hash); at >= start; at = this.#older[at] as number) first = at;
    return first;
  }

  after(entry: number, reverse: boolean): number {
    return (reverse ? this.#older : this.#newer)[entry] as number;
  }

  #newestOf(hash: number): number {
    return this.#slots[this.#slotOf(hash)] as number;
  }

  /** The slot that has `hash`, or the free one where it belongs. */
  #slotOf(hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const at = slots[slot] as number;
      if (at === NONE || this.#hashes[at] === hash) return slot;
    }
  }
}
