import { createHash, randomInt } from "node:crypto";

/** Longer keys are known by their SHA-256. Shorter ones are compared whole. */
const MAX_WHOLE_KEY_BYTES = 64;
const DIGEST_TAG = 255;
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

  /** Returns false, and changes nothing, if the key is new and there is no room for it. */
  set(key: Buffer, offset: number): boolean {
    const [tag, name] = nameOf(key);
    const slot = this.#find(tag, name);
    let item = (this.#slots[slot] as number) - 1;
    if (item < 0) {
      item = this.#usedBytes;
      const end = item + ITEM_HEADER_BYTES + name.length;
      if (end > this.#items.length || this.count >= this.#slots.length * MAX_LOAD) return false;
      this.#items[item + 8] = tag;
      this.#items.set(name, item + ITEM_HEADER_BYTES);
      this.#slots[slot] = item + 1;
      this.#usedBytes = end;
      this.count++;
    }
    this.#items.writeDoubleLE(offset, item);
    return true;
  }

  /** -1 for a key that is not in the table. */
  get(key: Buffer): number {
    const [tag, name] = nameOf(key);
    const item = (this.#slots[this.#find(tag, name)] as number) - 1;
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

  /** The slot that has this name, or the free one where it belongs. */
  #find(tag: number, name: Buffer): number {
    const mask = this.#slots.length - 1;
    for (let slot = this.#hash(name) & mask; ; slot = (slot + 1) & mask) {
      const item = (this.#slots[slot] as number) - 1;
      if (item < 0 || this.#isNamed(item, tag, name)) return slot;
    }
  }

  #isNamed(item: number, tag: number, name: Buffer): boolean {
    if (this.#items[item + 8] !== tag) return false;
    for (let at = name.length - 1; at >= 0; at--) {
      if (this.#items[item + ITEM_HEADER_BYTES + at] !== name[at]) return false;
    }
    return true;
  }

  #hash(name: Buffer): number {
    let hash = this.#seed;
    for (let at = 0; at < name.length; at++) {
      hash = Math.imul(hash ^ (name[at] as number), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}

function nameOf(key: Buffer): [tag: number, name: Buffer] {
  if (key.length <= MAX_WHOLE_KEY_BYTES) return [key.length, key];
  return [DIGEST_TAG, createHash("sha256").update(key).digest()];
}
