// These write a field of a record at `start`, where there must be room, and return where it ends.
import type { Bytes } from "./types.js";

/** Up to this length, a loop costs less than a call into native code. */
const MAX_SHORT_TEXT = 24;

/** Looking this up for each record costs a quarter of what a short copy does. */
const { set } = Uint8Array.prototype;

export function putVarint(target: Buffer, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) target[at++] = (rest & 0x7f) | 0x80;
  target[at] = rest;
  return at + 1;
}

/** Its size, and then itself. */
export function putBytes(target: Buffer, start: number, bytes: Bytes): number {
  if (typeof bytes === "string") return putText(target, start, bytes);
  const { length } = bytes;
  const at = putVarint(target, start, length);
  if (length > 0) set.call(target, bytes, at);
  return at + length;
}

/** To measure text takes as long as to write it. So it is taken for ASCII, and moved if need be. */
function putText(target: Buffer, start: number, text: string): number {
  const { length } = text;
  const at = putVarint(target, start, length);
  if (length <= MAX_SHORT_TEXT && putAscii(target, at, text)) return at + length;
  const sizeBytes = target.write(text, at);
  if (sizeBytes === length) return at + length;
  const varintBytes = Math.ceil((32 - Math.clz32(sizeBytes)) / 7);
  if (start + varintBytes > at) target.copyWithin(start + varintBytes, at, at + sizeBytes);
  return putVarint(target, start, sizeBytes) + sizeBytes;
}

/** False if it is not ASCII. */
function putAscii(target: Buffer, start: number, text: string): boolean {
  let units = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    units |= unit;
    target[start + at] = unit;
  }
  return units < 0x80;
}
