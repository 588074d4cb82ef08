import type { File } from "./types.js";

/** Fills `target` from `position`, through short reads. Returns fewer bytes only at the end. */
export function readFully(file: File, target: Uint8Array, position: number): number {
  let filled = 0;
  while (filled < target.length) {
    const count = file.read(target, filled, target.length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** Writes all of `source` at `position`, through short writes. */
export function writeFully(file: File, source: Uint8Array, position: number): void {
  for (let written = 0; written < source.length; ) {
    written += file.write(source, written, source.length - written, position + written);
  }
}
