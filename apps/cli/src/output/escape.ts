// Keeps users' text from moving a terminal's cursor, changing its state or reordering a line.
import { isUtf8 } from "node:buffer";

/**
 * DEL, C1, the bidirectional controls, and the line and paragraph separators. They are spelled out,
 * because a Node without ICU cannot parse a Unicode property.
 */
const ABOVE_C0 = String.raw`\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069`;
/** With C0, but for the tab. */
const UNSAFE = new RegExp(String.raw`[\0-\x08\n-\x1f${ABOVE_C0}]`, "g");
/** In JSON, any C0 character that is left is layout. */
const UNSAFE_IN_JSON = new RegExp(`[${ABOVE_C0}]`, "g");
const SHORT_FORMS: Record<string, string> = { "\n": "\\n", "\r": "\\r" };
const MAX_CHARACTER_BYTES = 4;

export function escapeText(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return SHORT_FORMS[character] ?? (code < 0x80 ? byteEscape(code) : unicodeEscape(character));
  });
}

/** The result is JSON still, and means the same. */
export function escapeJson(json: string): string {
  return json.replace(UNSAFE_IN_JSON, unicodeEscape);
}

/** Like `escapeText`, and shows each byte that is not part of a UTF-8 character. */
export function escapeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return escapeText(bytes.toString());
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < bytes.length; ) {
    const length = characterBytesAt(bytes, at);
    if (length === 0) {
      parts.push(escapeText(bytes.toString("utf8", start, at)), byteEscape(bytes.readUInt8(at)));
      start = at + 1;
    }
    at += length || 1;
  }
  return parts.join("") + escapeText(bytes.toString("utf8", start));
}

/** 0 if no character begins there. */
function characterBytesAt(bytes: Buffer, at: number): number {
  const lead = bytes.readUInt8(at);
  if (lead < 0x80) return 1;
  const length = Math.clz32(~lead << 24);
  return length <= MAX_CHARACTER_BYTES && isUtf8(bytes.subarray(at, at + length)) ? length : 0;
}

function byteEscape(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, "0")}`;
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
