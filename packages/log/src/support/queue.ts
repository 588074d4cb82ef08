/** First in, first out. Unlike an array's `shift`, it takes constant time at any length. */
export class Queue<Item> {
  #items: (Item | undefined)[] = [];
  #head = 0;
  #tail = 0;

  get length(): number {
    return this.#tail - this.#head;
  }

  get first(): Item | undefined {
    return this.#head < this.#tail ? this.#items[this.#head] : undefined;
  }

  get last(): Item | undefined {
    return this.#head < this.#tail ? this.#items[this.#tail - 1] : undefined;
  }

  push(item: Item): void {
    this.#items[this.#tail++] = item;
  }

  dropFirst(): void {
    this.#items[this.#head++] = undefined;
    if (this.#head >= 4096 && this.#head * 2 >= this.#tail) {
      this.#items = this.#items.slice(this.#head, this.#tail);
    } else if (this.#head < this.#tail) {
      return;
    }
    this.#tail -= this.#head;
    this.#head = 0;
  }

  dropLast(): void {
    this.#items[--this.#tail] = undefined;
  }

  clear(): void {
    this.#items = [];
    this.#head = 0;
    this.#tail = 0;
  }
}
