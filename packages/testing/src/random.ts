/** A small seeded generator: a Weyl sequence, scrambled by the finaliser of MurmurHash3. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = scramble(seed ^ scramble(Math.floor(seed / 2 ** 32)));
  }

  /** An integer from 0 up to, and without, `bound`. */
  below(bound: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return Math.floor(((scramble(this.#state) >>> 0) / 2 ** 32) * bound);
  }

  chance(probability: number): boolean {
    return this.below(2 ** 32) < probability * 2 ** 32;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
