// Buffers for records, made in less time than Buffer's own methods take to check their arguments.
import { markAsUntransferable } from "node:worker_threads";

type ViewConstructor = new (memory: ArrayBufferLike, start: number, length: number) => Buffer;

/** The class behind `subarray` and `Buffer.from(memory, start, length)`. */
const species = Reflect.get(Buffer, Symbol.species) as ViewConstructor | undefined;

export const viewOf: (memory: ArrayBufferLike, start: number, length: number) => Buffer =
  species === undefined || species === Buffer
    ? Buffer.from
    : (memory, start, length) => new species(memory, start, length);

/** Small copies share a slab, as those of `Buffer.allocUnsafe` do. */
const SLAB_BYTES = 8192;
const MAX_SMALL_BYTES = 256;

let slab = new ArrayBuffer(0);
let slabView = new DataView(slab);
let slabUsed = SLAB_BYTES;

/** A copy of `length` bytes of `source` from `start`. */
export function copyBytes(source: DataView, start: number, length: number): Buffer {
  if (length > MAX_SMALL_BYTES) {
    const copy = Buffer.allocUnsafe(length);
    copy.set(new Uint8Array(source.buffer, source.byteOffset + start, length));
    return copy;
  }
  if (slabUsed + length >= SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    // Sending one record to a worker must not take its neighbours' memory along.
    markAsUntransferable(slab);
    slabView = new DataView(slab);
    slabUsed = 0;
  }
  const target = slabView;
  const base = slabUsed;
  let at = 0;
  for (; at + 4 <= length; at += 4)
    target.setInt32(base + at, source.getInt32(start + at, true), true);
  for (; at < length; at++) target.setUint8(base + at, source.getUint8(start + at));
  slabUsed = (base + length + 7) & ~7;
  return viewOf(slab, base, length);
}
