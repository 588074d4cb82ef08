// EUC-KR as Windows writes it, which is code page 949. Node's decoder lacks the 8,822 syllables
// that Windows added, and reads many of them as a control character and a letter.
import type { Decoder } from "./decoders.js";

const SYLLABLES = span(0xac00, 0xd7a3);
const STANDARD_BYTES = span(0xa1, 0xfe);
const ADDED_TRAILS = [...span(0x41, 0x5a), ...span(0x61, 0x7a), ...span(0x81, 0xfe)];
/** The euro sign and the registered sign, which came with the standard of 1998. */
const LATER_SIGNS = [
  [0xa2e6, 0x20ac],
  [0xa2e7, 0xae],
] as const;

/** From a pair of bytes to its character, or to 0. */
let table: Uint16Array | undefined;

export function newKoreanDecoder(): Decoder {
  table ??= buildTable();
  const characters = table;
  let lead = 0;
  return (bytes) => {
    if (bytes === undefined && lead !== 0) throw new TypeError("It ends within a character.");
    const units = Buffer.allocUnsafe(2 * (bytes?.length ?? 0));
    let end = 0;
    for (const byte of bytes ?? []) {
      if (lead === 0 && byte >= 0x80) {
        lead = byte;
        continue;
      }
      const unit = lead === 0 ? byte : characters[(lead << 8) | byte];
      if (lead !== 0 && !unit) throw new TypeError("No character has these bytes.");
      end = units.writeUInt16LE(unit ?? 0, end);
      lead = 0;
    }
    return units.toString("utf16le", 0, end);
  };
}

function buildTable(): Uint16Array {
  const characters = new Uint16Array(0x10000);
  const decoder = new TextDecoder("euc-kr");
  for (const lead of STANDARD_BYTES) {
    for (const trail of STANDARD_BYTES) {
      const text = decoder.decode(Uint8Array.of(lead, trail));
      if (!text.includes("\ufffd")) characters[(lead << 8) | trail] = text.charCodeAt(0);
    }
  }
  for (const [pair, sign] of LATER_SIGNS) characters[pair] = sign;
  // The added syllables are all that the standard lacks, in order, on the pairs that it leaves free.
  const standard = new Set(characters);
  const freePairs = span(0x81, 0xc6).flatMap((lead) =>
    ADDED_TRAILS.filter((trail) => lead < 0xa1 || trail < 0xa1).map((trail) => (lead << 8) | trail),
  );
  for (const [at, syllable] of SYLLABLES.filter((one) => !standard.has(one)).entries()) {
    characters[freePairs[at] as number] = syllable;
  }
  return characters;
}

function span(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}
