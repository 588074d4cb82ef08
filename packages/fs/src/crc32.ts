import zlib from "node:zlib";
import { optional } from "./optional.js";

type Crc32 = (bytes: Uint8Array, seed: number) => number;

const POLYNOMIAL = 0xedb88320;

const accelerated = optional("@node-rs/crc32", (module: { crc32: Crc32 }) => module.crc32);

/**
 * The CRC-32 of zlib, continuing from `seed`. It runs on the processor's carry-less multiply where
 * the optional @node-rs/crc32 is installed.
 */
export function crc32(bytes: Uint8Array, seed = 0): number {
  // Given no bytes, zlib may return its initial value instead of the seed.
  return bytes.length === 0 ? seed : (accelerated() ?? zlib.crc32 ?? byTable)(bytes, seed);
}

let table: Int32Array | undefined;

/** For Node 21, 22.0 and 22.1, whose zlib has no `crc32`. */
function byTable(bytes: Uint8Array, seed: number): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => remainderOf(byte));
  let state = ~seed;
  for (let at = 0; at < bytes.length; at++) {
    state = (table[(state ^ (bytes[at] as number)) & 0xff] as number) ^ (state >>> 8);
  }
  return ~state >>> 0;
}

function remainderOf(byte: number): number {
  let state = byte;
  for (let bit = 0; bit < 8; bit++) state = state & 1 ? POLYNOMIAL ^ (state >>> 1) : state >>> 1;
  return state;
}
