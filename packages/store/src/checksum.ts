import { crc32 } from "@log/fs";

export const POLYNOMIAL = 0xedb88320;

/** Below this size a call into native code costs more than the sum itself. */
const NATIVE_FROM_BYTES = 256;

/** Eight tables: entry `256 * n + b` is the effect of byte `b` followed by `n` more bytes. */
const TABLE = new Int32Array(8 * 256);
for (let byte = 0; byte < 256; byte++) {
  let state = byte;
  for (let bit = 0; bit < 8; bit++) state = state & 1 ? POLYNOMIAL ^ (state >>> 1) : state >>> 1;
  TABLE[byte] = state;
}
for (let at = 256; at < TABLE.length; at++) {
  const shorter = TABLE[at - 256] as number;
  TABLE[at] = (shorter >>> 8) ^ (TABLE[shorter & 0xff] as number);
}

/** The effect of a little-endian word followed by `table / 256` more bytes. */
function fold(word: number, table: number): number {
  return (
    (TABLE[table + 768 + (word & 0xff)] as number) ^
    (TABLE[table + 512 + ((word >>> 8) & 0xff)] as number) ^
    (TABLE[table + 256 + ((word >>> 16) & 0xff)] as number) ^
    (TABLE[table + (word >>> 24)] as number)
  );
}

/** The CRC-32 of one little-endian word. Sums here are signed, to stay small integers. */
export function checksumOfWord(word: number): number {
  return ~fold(~word, 0);
}

/** The CRC-32 of `view` from `start` to `end`, continuing from `seed`. */
export function checksum(view: DataView, start: number, end: number, seed: number): number {
  if (end - start >= NATIVE_FROM_BYTES) {
    return crc32(new Uint8Array(view.buffer, view.byteOffset + start, end - start), seed >>> 0) | 0;
  }
  let state = ~seed;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    state = fold(view.getInt32(at, true) ^ state, 1024) ^ fold(view.getInt32(at + 4, true), 0);
  }
  for (; at < end; at++) {
    state = (TABLE[(state ^ view.getUint8(at)) & 0xff] as number) ^ (state >>> 8);
  }
  return ~state;
}
