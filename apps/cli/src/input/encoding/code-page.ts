import { isAscii } from "node:buffer";
import { StringDecoder } from "node:string_decoder";
import { BadInput } from "../bad-input.js";
import type { Chunks } from "../sources.js";
import { type Decoder, newDecoder } from "./decoders.js";

const LF = 0x0a;

/**
 * To UTF-8. It gives every line that precedes a fault, so the fault's line is known. That rests on
 * the byte of a line feed being part of no other character, which holds in every code page.
 */
export async function* fromCodePage(chunks: Chunks, encoding: string): Chunks {
  const decode = newDecoder(encoding);
  try {
    for await (const chunk of chunks) {
      const startOfLine = chunk.indexOf(LF) + 1 || chunk.length;
      yield Buffer.from(decode(chunk.subarray(0, startOfLine)));
      yield* wholeOrByLine(chunk.subarray(startOfLine), decode, encoding);
    }
    yield Buffer.from(decode(undefined));
  } catch (error) {
    throw error instanceof TypeError ? notValid(encoding) : error;
  }
}

export function notValid(encoding: string): BadInput {
  return new BadInput(
    `is not valid ${encoding}. Check --encoding, or leave it out to keep the bytes as they are.`,
  );
}

/** Passes `chunks` on, and then calls `onUtf8` if they were valid UTF-8 and more than ASCII. */
export async function* noticingUtf8(chunks: Chunks, onUtf8: () => void): Chunks {
  const decoder = new StringDecoder();
  let [isValid, isPlain] = [true, true];
  for await (const chunk of chunks) {
    isPlain &&= isAscii(chunk);
    isValid &&= isPlain || !decoder.write(chunk).includes("\ufffd");
    yield chunk;
  }
  if (isValid && !isPlain && decoder.end() === "") onUtf8();
}

/** `bytes` begin a line. A decoder that fails gives nothing, so a new one then goes line by line. */
function* wholeOrByLine(bytes: Buffer, decode: Decoder, encoding: string): Iterable<Buffer> {
  try {
    yield Buffer.from(decode(bytes));
  } catch (error) {
    const again = newDecoder(encoding);
    for (let start = 0, end = bytes.indexOf(LF); end !== -1; end = bytes.indexOf(LF, start)) {
      yield Buffer.from(again(bytes.subarray(start, end + 1)));
      start = end + 1;
    }
    throw error;
  }
}
