import zlib from "node:zlib";
import { optional } from "./optional.js";

type Crc32 = (bytes: Uint8Array, seed: number) => number;

const accelerated = optional("@node-rs/crc32", (module: { crc32: Crc32 }) => module.crc32);

/**
 * The CRC-32 of zlib, continuing from `seed`. It runs on the processor's carry-less multiply where
 * the optional @node-rs/crc32 is installed.
 */
export function crc32(bytes: Uint8Array, seed = 0): number {
  // Given no bytes, zlib may return its initial value instead of the seed.
  return bytes.length === 0 ? seed : (accelerated() ?? zlib.crc32)(bytes, seed);
}
