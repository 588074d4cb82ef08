import { ENTRY_HEADER_BYTES, ENTRY_TRAILER_BYTES, type Region, regionOf } from "./entry.js";

/** Where the payload of the next entry goes. Valid until the next call on the store. */
export interface Draft extends Region {
  readonly start: number;
}

const MIN_CAPACITY_BYTES = 4096;
/** One huge batch should not hold on to its memory. */
const MAX_IDLE_CAPACITY_BYTES = 4 * 1024 * 1024;

const EMPTY = regionOf(new Uint8Array(0));

/** Entries that are not in the file yet, and after them the draft of the next. It grows on demand. */
export class WriteBuffer implements Draft {
  bytes = EMPTY.bytes;
  view = EMPTY.view;
  /** The size of the finished entries. */
  length = 0;

  get start(): number {
    return this.length + ENTRY_HEADER_BYTES;
  }

  /** The largest payload that the draft has room for. */
  get roomBytes(): number {
    return this.bytes.length - this.start - ENTRY_TRAILER_BYTES;
  }

  /** Keeps what has been drafted so far. */
  grow(payloadBytes: number): void {
    const needed = this.start + payloadBytes + ENTRY_TRAILER_BYTES;
    const old = this.bytes;
    const capacity = Math.max(needed, MIN_CAPACITY_BYTES, Math.min(old.length * 2, 2 ** 30));
    this.#use(regionOf(Buffer.allocUnsafeSlow(capacity)));
    this.bytes.set(old);
  }

  /** Drops `count` bytes of entries from the front, and any draft. */
  consume(count: number): void {
    if (count < this.length) this.bytes.copyWithin(0, count, this.length);
    else if (this.bytes.length > Math.max(MAX_IDLE_CAPACITY_BYTES, count * 4)) this.#use(EMPTY);
    this.length -= count;
  }

  /** Gives back the memory of an unusually large buffer, if it is empty. */
  shrink(): void {
    if (this.length === 0) this.consume(0);
  }

  #use({ bytes, view }: Region): void {
    this.bytes = bytes;
    this.view = view;
  }
}
