import { promisify } from "node:util";
import { createGunzip } from "node:zlib";
import { BadInput } from "./bad-input.js";
import type { Chunks } from "./sources.js";

const CHUNK_BYTES = 128 * 1024;

/** Gives all that a cut-off file holds before it fails, which `pipeline` would not. */
export async function* gunzip(chunks: Chunks): Chunks {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  const write = promisify<Buffer, void>(inflater.write).bind(inflater);
  let fedBytes = 0;
  const feed = async () => {
    for await (const chunk of chunks) {
      fedBytes += chunk.length;
      await write(chunk);
    }
    inflater.end();
  };
  feed().catch((error) => inflater.destroy(error));
  try {
    yield* inflater;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    for (let rest = inflater.read(); rest !== null; rest = inflater.read()) yield rest;
    throw new BadInput(`is in gzip data that is damaged or cut short: ${message}.`);
  }
  // At a zero byte after the end, zlib stops without a word.
  if (inflater.bytesWritten < fedBytes) throw new BadInput("lies past the end of the gzip data.");
}
