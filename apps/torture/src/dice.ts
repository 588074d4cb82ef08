/** Seeded choices, from a multiplicative generator whose output is mixed. */
export class Dice {
  #state: number;

  /** The same `seeds` always give the same choices. */
  constructor(...seeds: number[]) {
    this.#state = 0;
    for (const seed of seeds) this.#state = this.below(2 ** 32) ^ seed;
  }

  /** An integer from 0 up to, and without, `bound`. */
  below(bound: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(this.#state ^ (this.#state >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  }

  seed(): number {
    return this.below(2 ** 32);
  }

  chance(probability: number): boolean {
    return this.below(2 ** 32) < probability * 2 ** 32;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}
