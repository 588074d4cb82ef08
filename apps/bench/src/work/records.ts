import { createHash } from "node:crypto";

export const SMALL_BYTES = 100;
export const LARGE_BYTES = 64 * 1024;
export const BATCH_LENGTH = 1000;

const BATCHES_IN_POOL = 4;

export interface Batch {
  values: Buffer[];
  /** The same values, end to end, where they were made so. */
  bytes?: Buffer;
}

/**
 * The endless run of records that every subject is given: a pool of incompressible values, over
 * and over, made beforehand so that making them is no part of any figure.
 */
export class Records {
  readonly recordBytes: number;
  readonly batchLength: number;
  readonly #values: Buffer[] = [];
  readonly #batches: Batch[] = [];

  constructor(recordBytes = SMALL_BYTES) {
    this.recordBytes = recordBytes;
    this.batchLength = recordBytes < LARGE_BYTES ? BATCH_LENGTH : 4;
    for (let seed = 0; seed < BATCHES_IN_POOL; seed++) this.#addBatch(seed);
  }

  at(index: number): Buffer {
    return this.#values[index % this.#values.length] as Buffer;
  }

  /** `index` must be a multiple of `batchLength`. */
  batchAt(index: number): Batch {
    return this.#batches[(index / this.batchLength) % BATCHES_IN_POOL] as Batch;
  }

  /** Cheap enough for a timed loop: the length, and a stamp at either end. */
  check(index: number, value: Uint8Array | undefined): void {
    if (value === undefined) throw wrongRecord(index);
    this.checkWithin(index, value, 0, value.length);
  }

  checkWithin(index: number, bytes: Uint8Array, start: number, end: number): void {
    const slot = index % this.#values.length;
    const isStamped = bytes[start] === (slot & 0xff) && bytes[end - 1] === slot >> 4;
    if (end - start !== this.recordBytes || !isStamped) throw wrongRecord(index);
  }

  checkEveryByte(index: number, value: Uint8Array | undefined): void {
    // lmdb's reused buffer overrides `length`, and is larger than that says.
    if (value === undefined || !this.at(index).equals(value.subarray(0, value.length))) {
      throw wrongRecord(index);
    }
  }

  #addBatch(seed: number): void {
    const { recordBytes, batchLength } = this;
    const outputLength = recordBytes * batchLength;
    const bytes = createHash("shake256", { outputLength }).update(String(seed)).digest();
    for (let start = 0; start < bytes.length; start += recordBytes) {
      const slot = this.#values.length;
      bytes[start] = slot & 0xff;
      bytes[start + recordBytes - 1] = slot >> 4;
      this.#values.push(bytes.subarray(start, start + recordBytes));
    }
    this.#batches.push({ bytes, values: this.#values.slice(-batchLength) });
  }
}

function wrongRecord(index: number): Error {
  return new Error(`Record ${index} did not read back as it was written.`);
}

export function checkCount(what: string, actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`Expected ${expected} ${what}, and found ${actual}.`);
}

/** `count` numbers from `from` up to `to`, the same for the same seed, which must not be 0. */
export function randomIndexes(count: number, from: number, to: number, seed: number): Uint32Array {
  let state = Math.imul(seed, 0x9e3779b1);
  return new Uint32Array(count).map(() => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return from + ((state >>> 0) % (to - from));
  });
}
