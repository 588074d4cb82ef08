// A frame is two `u32` sizes, a head of JSON, and a body of bytes. This holds in every version.
import type { FrameLimits } from "./limits.js";
import { malformed } from "./malformed.js";

const SIZES_BYTES = 8;
const EMPTY = Buffer.alloc(0);

export interface Frame {
  head: unknown;
  body: Buffer;
}

/** All of a frame that comes before its body. */
export function startOfFrame(head: object, bodyBytes: number): Buffer {
  const text = JSON.stringify(head);
  const headBytes = Buffer.byteLength(text);
  const start = Buffer.allocUnsafe(SIZES_BYTES + headBytes);
  start.writeUInt32LE(headBytes, 0);
  start.writeUInt32LE(bodyBytes, 4);
  start.write(text, SIZES_BYTES);
  return start;
}

/** Cuts a stream into frames. Its memory grows with what has arrived, never with what is announced. */
export class FrameReader {
  limits: FrameLimits;
  #bytes: Buffer = EMPTY;
  #start = 0;
  #end = 0;

  constructor(limits: FrameLimits) {
    this.limits = limits;
  }

  /** Takes `chunk` over. */
  push(chunk: Buffer): void {
    const heldBytes = this.#end - this.#start;
    if (heldBytes === 0) {
      this.#use(chunk, chunk.length);
      return;
    }
    if (this.#end + chunk.length > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(2 * heldBytes + chunk.length);
      this.#use(grown, this.#bytes.copy(grown, 0, this.#start, this.#end));
    }
    this.#end += chunk.copy(this.#bytes, this.#end);
  }

  /** The next frame, or `undefined` until all of it is here. Throws as soon as it cannot be one. */
  next(): Frame | undefined {
    const bytes = this.#bytes;
    const headStart = this.#start + SIZES_BYTES;
    if (headStart > this.#end) return undefined;
    const headBytes = bytes.readUInt32LE(this.#start);
    const bodyBytes = bytes.readUInt32LE(this.#start + 4);
    if (headBytes > this.limits.headBytes || bodyBytes > this.limits.bodyBytes) {
      throw malformed("it is too large");
    }
    const bodyStart = headStart + headBytes;
    const end = bodyStart + bodyBytes;
    if (end > this.#end) return undefined;
    if (end < this.#end) this.#start = end;
    else this.#use(EMPTY, 0);
    return {
      head: parseJson(bytes.toString("utf8", headStart, bodyStart)),
      body: bytes.subarray(bodyStart, end),
    };
  }

  #use(bytes: Buffer, end: number): void {
    this.#bytes = bytes;
    this.#start = 0;
    this.#end = end;
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw malformed("it is not JSON");
  }
}
