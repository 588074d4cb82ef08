import { BadInput } from "../bad-input.js";
import type { Chunks } from "../sources.js";

export const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** To UTF-8. Unlike `TextDecoder`, it gives all that precedes a fault, so its line is known. */
export async function* fromUtf16(chunks: Chunks, byteOrder: "le" | "be"): Chunks {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
    const text = (byteOrder === "le" ? units : Buffer.from(units).swap16()).toString("utf16le");
    const whole = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(0, -1) : text;
    rest = bytes.subarray(2 * whole.length);
    const fault = whole.search(LONE_SURROGATE);
    yield Buffer.from(fault === -1 ? whole : whole.slice(0, fault));
    if (fault !== -1) throw notUtf16("has half a surrogate pair");
  }
  if (rest.length > 0) throw notUtf16("ends in the middle of a character");
}

function isHighSurrogate(unit: number): boolean {
  return unit >= 0xd800 && unit <= 0xdbff;
}

function notUtf16(problem: string): BadInput {
  return new BadInput(`${problem}, so it is not valid UTF-16. To keep its bytes, use --raw.`);
}
