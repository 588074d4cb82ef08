/** First in, first out. Unlike an array's `shift`, taking an item costs the same at any length. */
export class Queue<Item> {
  /** The oldest items, in reverse order. */
  #front: Item[] = [];
  #back: Item[] = [];

  get length(): number {
    return this.#front.length + this.#back.length;
  }

  get first(): Item | undefined {
    return this.#front.length > 0 ? this.#front.at(-1) : this.#back[0];
  }

  push(item: Item): void {
    this.#back.push(item);
  }

  shift(): Item | undefined {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), []];
    return this.#front.pop();
  }

  /** Returns `items` to the front of the queue, in their order. */
  putBack(items: readonly Item[]): void {
    for (const item of items.toReversed()) this.#front.push(item);
  }

  takeAll(): Item[] {
    return this.#front.splice(0).reverse().concat(this.#back.splice(0));
  }
}
