import { promisify } from "node:util";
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
  /** Fewer bytes of records than this are left as they are. */
  minBytes: number;
}

/** Throws `LOG_INVALID_ARGUMENT` unless this runtime can write `compression`. */
export function checkCompression(compression: Compression): void {
  compressorFor(compression);
}

export function compressorFor(compression: Compression, minBytes = 128): Compressor {
  if (compression === "deflate") return { flag: DEFLATE, compress: zlib.deflateRawSync, minBytes };
  if (compression === "zstd" && zstdCompressSync)
    return { flag: ZSTD, compress: zstdCompressSync, minBytes };
  throw new LogError(
    "LOG_INVALID_ARGUMENT",
    compression === "zstd"
      ? `Node ${process.versions.node} has no zstd. Use Node 22.15 or later, or "deflate".`
      : 'compression must be "deflate" or "zstd".',
  );
}

let lastOnPool: Promise<unknown> = Promise.resolve();

/** Compresses each body on Node's thread pool. All callers share one thread, and syncs have the rest. */
export function compressOnPool(bodies: Uint8Array[], compression: Compression): Promise<Buffer[]> {
  const results = lastOnPool.then(async () => {
    const { deflateRaw, zstdCompress } = zlib as typeof zlib & {
      zstdCompress: typeof zlib.deflateRaw;
    };
    const compress = promisify(compression === "zstd" ? zstdCompress : deflateRaw);
    const compressed: Buffer[] = [];
    for (const body of bodies) compressed.push(await compress(body));
    return compressed;
  });
  lastOnPool = results.then(ignore, ignore);
  return results;
}

function ignore(): void {}

/** The size that a compressed block states for its records, or 0 if it is too short to state one. */
export function rawBytesOf({ view, start, end }: Entry): number {
  const sizeAt = start + BLOCK_HEADER_BYTES;
  return sizeAt + RAW_SIZE_BYTES < end ? view.getUint32(sizeAt, true) : 0;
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
  const rawBytes = rawBytesOf(block);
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
