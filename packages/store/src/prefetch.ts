const CACHE_LINE_BYTES = 64;

/** Written only so that the compiler keeps the reads. */
const sink = { bits: 0 };

/**
 * Brings `bytes` from `start` to `end` into the processor's cache. A random read mostly waits for
 * memory: first for an entry's header, and then for its lines as the checksum reaches them. These
 * reads do not depend on each other, so the processor waits for them all at once.
 */
export function prefetch(bytes: Uint8Array, start: number, end: number): void {
  let bits = bytes[end - 1] as number;
  for (let at = start; at < end; at += CACHE_LINE_BYTES) bits |= bytes[at] as number;
  sink.bits = bits;
}
