/** A slot is two little-endian 32-bit numbers: an offset less the table's first, and a position. */
export const SLOT_BYTES = 8;
export const MAX_DISTANCE = 2 ** 32 - 1;

const INITIAL_BYTES = 64 * SLOT_BYTES;

/** A sorted run of slots, in memory or in a mapped file. */
export class Slots {
  count: number;
  #view: DataView;
  /** Asking the view costs more than a push does. */
  #capacity: number;

  constructor(bytes: Uint8Array = new Uint8Array(INITIAL_BYTES), count = 0) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#capacity = Math.floor(bytes.length / SLOT_BYTES);
    this.count = count;
  }

  get bytes(): Uint8Array {
    return new Uint8Array(this.#view.buffer, this.#view.byteOffset, this.count * SLOT_BYTES);
  }

  distanceAt(slot: number): number {
    return this.#view.getUint32(slot * SLOT_BYTES, true);
  }

  positionAt(slot: number): number {
    return this.#view.getUint32(slot * SLOT_BYTES + 4, true);
  }

  /** Adds `count` slots from `distance` on. Only for slots in memory. */
  push(distance: number, count: number, position: number): void {
    while (this.count + count > this.#capacity) this.#grow();
    const view = this.#view;
    const start = this.count * SLOT_BYTES;
    for (let slot = 0; slot < count; slot++) {
      view.setUint32(start + slot * SLOT_BYTES, distance + slot, true);
      view.setUint32(start + slot * SLOT_BYTES + 4, position, true);
    }
    this.count += count;
  }

  /** The last slot at or before `distance`, or -1. Constant time when offsets have no gaps. */
  floor(distance: number): number {
    if (this.count === 0) return -1;
    const guess = distance - this.distanceAt(0);
    if (guess < 0) return -1;
    if (guess < this.count && this.distanceAt(guess) === distance) return guess;
    let low = 0;
    let high = this.count;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.distanceAt(middle) <= distance) low = middle;
      else high = middle;
    }
    return low;
  }

  #grow(): void {
    this.#capacity *= 2;
    const larger = new Uint8Array(this.#capacity * SLOT_BYTES);
    larger.set(this.bytes);
    this.#view = new DataView(larger.buffer);
  }
}
