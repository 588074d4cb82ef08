import { randomBytes } from "node:crypto";
import type { Key } from "./types.js";

const FINAL_ROUNDS = 3;
/** Longer strings are encoded by Node, which is then the faster way. */
const MAX_SHORT_LENGTH = 128;

const scratch = new Uint8Array(MAX_SHORT_LENGTH);

/**
 * HalfSipHash-1-3, by Aumasson and Bernstein. Whoever does not know the salt cannot choose keys
 * that share a hash, so no choice of keys makes a search slow.
 */
export class Hasher {
  /** Eight bytes, in hex. */
  readonly salt: string;
  readonly #low: number;
  readonly #high: number;

  constructor(salt: string = randomBytes(8).toString("hex")) {
    const bytes = Buffer.from(salt, "hex");
    this.salt = salt;
    this.#low = bytes.readInt32LE(0);
    this.#high = bytes.readInt32LE(4);
  }

  /** A signed 32-bit integer. */
  hash(key: Key): number {
    if (typeof key !== "string") return this.hashRange(key, 0, key.length);
    if (copyIfAscii(key)) return this.hashRange(scratch, 0, key.length);
    return this.hash(Buffer.from(key));
  }

  hashRange(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    let a = this.#low;
    let b = this.#high;
    let c = a ^ 0x6c796765;
    let d = b ^ 0x74656462;
    const lastWord = length >>> 2;
    // One round for each word, the last of which holds the length, and then the final rounds.
    for (let round = 0; round <= lastWord + FINAL_ROUNDS; round++) {
      const word = round <= lastWord ? wordAt(bytes, start + round * 4, end, length) : 0;
      if (round === lastWord + 1) c ^= 0xff;
      d ^= word;
      a = (a + b) | 0;
      b = rotate(b, 5) ^ a;
      c = (c + d) | 0;
      d = rotate(d, 8) ^ c;
      a = (rotate(a, 16) + d) | 0;
      d = rotate(d, 7) ^ a;
      c = (c + b) | 0;
      b = rotate(b, 13) ^ c;
      c = rotate(c, 16);
      a ^= word;
    }
    return b ^ d;
  }
}

export function isSameKey(a: Key, b: Key): boolean {
  if (typeof a === "string") return isSameKey(Buffer.from(a), b);
  if (typeof b !== "string") return a.length === b.length && startsWith(a, b, b.length);
  if (!copyIfAscii(b)) return isSameKey(a, Buffer.from(b));
  return a.length === b.length && startsWith(a, scratch, b.length);
}

function startsWith(bytes: Uint8Array, start: Uint8Array, length: number): boolean {
  // Keys tend to differ at their ends.
  for (let at = length - 1; at >= 0; at--) if (bytes[at] !== start[at]) return false;
  return true;
}

/** Puts a short string into `scratch`, if each of its characters is one byte. */
function copyIfAscii(text: string): boolean {
  if (text.length > MAX_SHORT_LENGTH) return false;
  let seen = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    scratch[at] = code;
    seen |= code;
  }
  return seen < 0x80;
}

function wordAt(bytes: Uint8Array, start: number, keyEnd: number, length: number): number {
  const end = Math.min(start + 4, keyEnd);
  let word = end - start < 4 ? length << 24 : 0;
  for (let at = start; at < end; at++) word |= (bytes[at] as number) << ((at - start) * 8);
  return word;
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}
