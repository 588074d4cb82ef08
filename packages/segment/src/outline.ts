import type { Index } from "@log/index";
import { firstWhere } from "./search.js";

const MAX_SLOTS = 4096;
const MIN_INTERVAL_BYTES = 2048;

/**
 * A coarse index in memory, of at most 64 KiB. It stands in for the real index of a segment that has
 * been suspended, which would cost hundreds of reads to map again, or a whole scan to build again.
 */
export class Outline implements Index {
  nextOffset: number;
  readonly #baseOffset: number;
  readonly #intervalBytes: number;
  readonly #offsets: number[] = [];
  readonly #positions: number[] = [];

  /** Samples the offsets below `nextOffset` from what another index says of them. */
  constructor(
    baseOffset: number,
    nextOffset: number,
    storeBytes: number,
    positionOf: (offset: number) => number,
  ) {
    this.#baseOffset = baseOffset;
    this.#intervalBytes = Math.max(MIN_INTERVAL_BYTES, storeBytes / MAX_SLOTS);
    let [offset, stride] = [baseOffset, 1];
    for (let slot = 0; offset < nextOffset && slot <= MAX_SLOTS; slot++) {
      const position = positionOf(offset);
      this.add(offset, position);
      const goal = position + this.#intervalBytes;
      const next = firstAtOrAfter(goal, offset, nextOffset, stride, positionOf);
      [offset, stride] = [next, next - offset];
    }
    this.nextOffset = nextOffset;
  }

  add(offset: number, position: number): void {
    this.addRange(offset, offset + 1, position);
  }

  addRange(from: number, to: number, position: number): void {
    this.nextOffset = to;
    if (position < (this.#positions.at(-1) ?? Number.NEGATIVE_INFINITY) + this.#intervalBytes)
      return;
    this.#offsets.push(from);
    this.#positions.push(position);
  }

  find(offset: number): number | undefined {
    const count = this.#countUpTo(offset);
    return count === 0 ? undefined : this.#positions[count - 1];
  }

  truncate(offset: number): void {
    const count = this.#countUpTo(offset - 1);
    this.#offsets.length = count;
    this.#positions.length = count;
    this.nextOffset = Math.max(this.#baseOffset, Math.min(this.nextOffset, offset));
  }

  flush(): void {}

  close(): void {}

  #countUpTo(offset: number): number {
    return firstWhere(0, this.#offsets.length, (slot) => (this.#offsets[slot] as number) > offset);
  }
}

/** The first offset in `(from, to)` at `goal` or later, else `to`. It is likely `stride` further on. */
function firstAtOrAfter(
  goal: number,
  from: number,
  to: number,
  stride: number,
  positionOf: (offset: number) => number,
): number {
  let reach = stride;
  while (from + reach < to && positionOf(from + reach) < goal) reach *= 2;
  return firstWhere(from + 1, Math.min(to, from + reach), (offset) => positionOf(offset) >= goal);
}
