import type { Index, IndexFactory } from "@log/log";

/**
 * Records that are appended together share an entry in the store, so this index remembers only the
 * first of each entry. It keeps no file: the log fills it again from the store after a reopen.
 */
export function entryIndex(): IndexFactory {
  return { name: "entry", open: ({ baseOffset }) => new EntryIndex(baseOffset) };
}

class EntryIndex implements Index {
  nextOffset: number;
  readonly #offsets: number[] = [];
  readonly #positions: number[] = [];

  constructor(baseOffset: number) {
    this.nextOffset = baseOffset;
  }

  add(offset: number, position: number): void {
    this.nextOffset = offset + 1;
    if (position === this.#positions.at(-1)) return;
    this.#offsets.push(offset);
    this.#positions.push(position);
  }

  find(offset: number): number | undefined {
    return this.#positions[this.#countBelow(offset + 1) - 1];
  }

  truncate(offset: number): void {
    const kept = this.#countBelow(offset);
    this.#offsets.length = kept;
    this.#positions.length = kept;
    this.nextOffset = Math.min(this.nextOffset, offset);
  }

  /** With no file, there is nothing to save and nothing to free. */
  flush(): void {}

  close(): void {}

  /** How many entries begin below `offset`, by binary search. */
  #countBelow(offset: number): number {
    let [low, high] = [0, this.#offsets.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#offsets[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
