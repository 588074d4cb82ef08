import zlib from "node:zlib";
import { LogError } from "@log/errors";
import type { Entry } from "@log/store";
import {
  BLOCK_HEADER_BYTES,
  blockFlagsOf,
  DEFLATE,
  MAX_BATCH_BYTES,
  malformed,
  ZSTD,
} from "./block.js";
import type { Compression } from "./types.js";

type Transform = (
  bytes: Uint8Array,
  options?: { maxOutputLength: number; chunkSize: number },
) => Buffer;

/** Node has these from 22.15 on. */
const { zstdCompressSync, zstdDecompressSync } = zlib as {
  zstdCompressSync?: Transform;
  zstdDecompressSync?: Transform;
};

/** A compressed body is the size of the records as a u32, then the compressed records. */
export const RAW_SIZE_BYTES = 4;

/** The most that is allocated on the word of that size alone. */
const MAX_CHUNK_BYTES = 256 * 1024;

export interface Compressor {
  flag: number;
  compress: Transform;
}

/** Throws `LOG_INVALID_ARGUMENT` unless this runtime can write `compression`. */
export function checkCompression(compression: Compression): void {
  compressorFor(compression);
}

export function compressorFor(compression: Compression): Compressor {
  if (compression === "deflate") return { flag: DEFLATE, compress: zlib.deflateRawSync };
  if (compression === "zstd" && zstdCompressSync) return { flag: ZSTD, compress: zstdCompressSync };
  throw new LogError(
    "LOG_INVALID_ARGUMENT",
    compression === "zstd"
      ? `Node ${process.versions.node} has no zstd. Use Node 22.15 or later, or "deflate".`
      : 'compression must be "deflate" or "zstd".',
  );
}

/** The records of a compressed block. It never produces more than the size that the block states. */
export function decompress(block: Entry, path: string): Buffer {
  const expand = blockFlagsOf(block) & DEFLATE ? zlib.inflateRawSync : zstdDecompressSync;
  if (expand === undefined) {
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `${path} is compressed with zstd at position ${block.position}, which Node ${process.versions.node} cannot read. Use Node 22.15 or later.`,
    );
  }
  const sizeAt = block.start + BLOCK_HEADER_BYTES;
  const rawBytes = sizeAt + RAW_SIZE_BYTES < block.end ? block.view.getUint32(sizeAt, true) : 0;
  if (rawBytes === 0 || rawBytes > MAX_BATCH_BYTES) throw malformed(block, path);
  let raw: Buffer;
  try {
    const compressed = block.bytes.subarray(sizeAt + RAW_SIZE_BYTES, block.end);
    // The result is a view of zlib's chunk, 16 KiB by default. A chunk that is full gets a successor.
    const chunkSize = Math.min(MAX_CHUNK_BYTES, Math.max(zlib.constants.Z_MIN_CHUNK, rawBytes + 1));
    raw = expand(compressed, { maxOutputLength: rawBytes, chunkSize });
  } catch (cause) {
    throw malformed(block, path, cause);
  }
  if (raw.length !== rawBytes) throw malformed(block, path);
  return raw;
}
