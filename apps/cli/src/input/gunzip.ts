// Reads the frame of gzip (RFC 1952) here, and leaves the rest to zlib. Node's own gunzip drops its
// last output when it meets other bytes after the data, so whole lines would go missing.
import { promisify } from "node:util";
import zlib from "node:zlib";
import { BadInput } from "./bad-input.js";
import { ByteReader } from "./byte-reader.js";
import type { Chunks } from "./sources.js";

export const GZIP_MAGIC = "\x1f\x8b\x08";
const CHUNK_BYTES = 128 * 1024;
const FLAG = { headerSum: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };

/** Gives all that a cut-off file holds before it fails. `onJunk` hears of bytes after the data. */
export async function* gunzip(chunks: Chunks, onJunk: () => void): Chunks {
  const input = new ByteReader(chunks);
  for (;;) {
    const magic = (await input.take(GZIP_MAGIC.length)).toString("latin1");
    if (magic === "") return;
    if (!GZIP_MAGIC.startsWith(magic)) return onJunk();
    await skipHeader(input);
    let [sum, sizeBytes] = [0, 0];
    for await (const chunk of inflate(input)) {
      sum = (zlib.crc32 ?? bitwiseCrc32)(chunk, sum);
      sizeBytes += chunk.length;
      yield chunk;
    }
    const trailer = await exactly(input, 8);
    if (trailer.readUInt32LE(0) !== sum || trailer.readUInt32LE(4) !== sizeBytes % 2 ** 32) {
      throw damaged("its checksum is wrong, so the lines before this one may be too");
    }
  }
}

async function skipHeader(input: ByteReader): Promise<void> {
  const flags = (await exactly(input, 7)).readUInt8(0);
  if (flags & FLAG.reserved) throw damaged("unknown header flags set");
  if (flags & FLAG.extra) await exactly(input, (await exactly(input, 2)).readUInt16LE());
  for (const text of [FLAG.name, FLAG.comment]) {
    while (flags & text && (await exactly(input, 1)).readUInt8() !== 0);
  }
  if (flags & FLAG.headerSum) await exactly(input, 2);
}

/** Inflates one deflate stream, and leaves what follows it in `input`. */
async function* inflate(input: ByteReader): Chunks {
  const inflater = zlib.createInflateRaw({ chunkSize: CHUNK_BYTES });
  const write = promisify<Buffer, void>(inflater.write).bind(inflater);
  const feed = async () => {
    let fedBytes = 0;
    for (let chunk = await input.some(); chunk !== undefined; chunk = await input.some()) {
      fedBytes += chunk.length;
      await write(chunk);
      const unusedBytes = fedBytes - inflater.bytesWritten;
      if (unusedBytes > 0) return input.putBack(chunk.subarray(-unusedBytes));
    }
    inflater.end();
  };
  const feeding = feed().catch((error) => inflater.destroy(error));
  try {
    yield* inflater;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    for (let rest = inflater.read(); rest !== null; rest = inflater.read()) yield rest;
    throw damaged(message);
  }
  await feeding;
}

async function exactly(input: ByteReader, count: number): Promise<Buffer> {
  const bytes = await input.take(count);
  if (bytes.length < count) throw damaged("unexpected end of file");
  return bytes;
}

/** For Node 22.0 and 22.1, whose zlib has no `crc32`. */
function bitwiseCrc32(bytes: Buffer, seed: number): number {
  let state = ~seed;
  for (const byte of bytes) {
    state ^= byte;
    for (let bit = 0; bit < 8; bit++) state = (state >>> 1) ^ (state & 1 ? 0xedb88320 : 0);
  }
  return ~state >>> 0;
}

function damaged(how: string): BadInput {
  return new BadInput(`is in gzip data that is damaged or cut short: ${how}.`);
}
