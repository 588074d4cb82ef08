import { createHash, randomInt } from "node:crypto";

/** Longer keys are known by their SHA-256. Shorter ones are compared whole. */
const MAX_WHOLE_KEY_BYTES = 64;
const DIGEST_TAG = 255;
const DIGEST_BYTES = 32;
const MAX_LOAD = 0.7;
/** An item: f64 offset, u8 tag (the key's length, or DIGEST_TAG), then the key. */
const ITEM_HEADER_BYTES = 9;
const SLOTS_PER_PAUSE = 16 * 1024;

/** The newest offset of each key, in a fixed amount of memory outside the JavaScript heap. */
export class KeyTable {
  count = 0;
  /** Open addressing. A slot holds its item's place in `#items` plus one, or 0 if it is free. */
  readonly #slots: Uint32Array;
  readonly #items: Buffer;
  readonly #seed = randomInt(2 ** 31);
  #usedBytes = 0;

  /** It is given at most `maxKeys`, and makes no more slots than those need. */
  constructor(memoryBytes: number, maxKeys: number) {
    const neededBits = Math.ceil(Math.log2(1 + maxKeys / MAX_LOAD));
    const allowedBits = Math.floor(Math.log2(memoryBytes / 16));
    this.#slots = new Uint32Array(2 ** Math.min(neededBits, allowedBits));
    this.#items = Buffer.allocUnsafeSlow(memoryBytes - this.#slots.byteLength);
  }

  /**
   * The key is `bytes` from `start` to `end`. Returns false, and changes nothing, if it is new and
   * there is no room for it.
   */
  set(bytes: Buffer, offset: number, start = 0, end = bytes.length): boolean {
    return end - start <= MAX_WHOLE_KEY_BYTES
      ? this.#set(end - start, bytes, start, end, offset)
      : this.#set(DIGEST_TAG, digestOf(bytes, start, end), 0, DIGEST_BYTES, offset);
  }

  /** -1 for a key that is not in the table. */
  get(bytes: Buffer, start = 0, end = bytes.length): number {
    const slot =
      end - start <= MAX_WHOLE_KEY_BYTES
        ? this.#find(end - start, bytes, start, end)
        : this.#find(DIGEST_TAG, digestOf(bytes, start, end), 0, DIGEST_BYTES);
    const item = (this.#slots[slot] as number) - 1;
    return item < 0 ? -1 : this.#items.readDoubleLE(item);
  }

  /**
   * Worth calling on a new table too: else the first thousand keys each touch a new page, and that
   * many page faults in one go stall the event loop.
   */
  async clear(pause: () => Promise<void>): Promise<void> {
    for (let slot = 0; slot < this.#slots.length; slot += SLOTS_PER_PAUSE) {
      this.#slots.fill(0, slot, slot + SLOTS_PER_PAUSE);
      await pause();
    }
    this.count = 0;
    this.#usedBytes = 0;
  }

  /** A key's name is the key itself, or its digest. Here and below it is `bytes` from `start` to `end`. */
  #set(tag: number, bytes: Buffer, start: number, end: number, offset: number): boolean {
    const items = this.#items;
    const slot = this.#find(tag, bytes, start, end);
    let item = (this.#slots[slot] as number) - 1;
    if (item < 0) {
      item = this.#usedBytes;
      const itemEnd = item + ITEM_HEADER_BYTES + end - start;
      if (itemEnd > items.length || this.count >= this.#slots.length * MAX_LOAD) return false;
      items[item + 8] = tag;
      for (let at = start; at < end; at++) items[itemEnd - end + at] = bytes[at] as number;
      this.#slots[slot] = item + 1;
      this.#usedBytes = itemEnd;
      this.count++;
    }
    items.writeDoubleLE(offset, item);
    return true;
  }

  /** The slot that has this name, or the free one where it belongs. */
  #find(tag: number, bytes: Buffer, start: number, end: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = this.#hash(bytes, start, end) & mask; ; slot = (slot + 1) & mask) {
      const item = (this.#slots[slot] as number) - 1;
      if (item < 0 || this.#isNamed(item, tag, bytes, start, end)) return slot;
    }
  }

  #isNamed(item: number, tag: number, bytes: Buffer, start: number, end: number): boolean {
    if (this.#items[item + 8] !== tag) return false;
    for (let at = end - 1; at >= start; at--) {
      if (this.#items[item + ITEM_HEADER_BYTES + at - start] !== bytes[at]) return false;
    }
    return true;
  }

  #hash(bytes: Buffer, start: number, end: number): number {
    let hash = this.#seed;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ (bytes[at] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}

function digestOf(bytes: Buffer, start: number, end: number): Buffer {
  return createHash("sha256").update(bytes.subarray(start, end)).digest();
}
