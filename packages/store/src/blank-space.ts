// What a writer puts after its last entry, so that the next ones overwrite and do not extend the file.
import { type File, readFully, writeFully } from "@log/fs";
import { ENTRY_HEADER_BYTES } from "./entry.js";
import { FIRST_POSITION } from "./header.js";

/**
 * No entry has a header of these. Zeros would look like a lost write, and a copy or a file system
 * could turn them into a hole, which has no space behind it.
 */
const BLANK_BYTE = 0xff;
/** The most blank space that a store ends in. */
export const MAX_BLANK_BYTES = 1024 * 1024;
/** Linux caches a large write as one unit, and goes through all of it at each small write or page fault. */
const PIECE_BYTES = 64 * 1024;
const FIRST_LOOK_BYTES = 512;

/** Grows to the most that has been asked for at once. */
let blanks = Buffer.alloc(0);

function blanksOf(lengthBytes: number): Buffer {
  if (blanks.length < lengthBytes) {
    blanks = Buffer.alloc(Math.min(2 * lengthBytes, MAX_BLANK_BYTES), BLANK_BYTE);
  }
  return blanks.subarray(0, lengthBytes);
}

export function isBlank(bytes: Buffer): boolean {
  return bytes.equals(blanksOf(bytes.length));
}

export function writeBlankSpace(file: File, start: number, end: number): void {
  for (let position = start; position < end; ) {
    const lengthBytes = Math.min(end - position, PIECE_BYTES - (position % PIECE_BYTES));
    writeFully(file, blanksOf(lengthBytes), position);
    position += lengthBytes;
  }
}

/**
 * Where the blank bytes at the end of a store begin: `fileBytes` if it has none. The last entry may
 * end in some by chance. Beside a writer, only its latest write can be unfinished before this place.
 */
export function findBlankSpace(file: File, fileBytes: number): number {
  const floor = Math.max(FIRST_POSITION, fileBytes - MAX_BLANK_BYTES);
  let end = fileBytes;
  for (let stepBytes = FIRST_LOOK_BYTES; end > floor; stepBytes *= 2) {
    const start = Math.max(floor, end - stepBytes);
    const chunk = Buffer.allocUnsafe(end - start);
    // The writer may have given the space back meanwhile.
    const found = chunk.subarray(0, readFully(file, chunk, start));
    if (!isBlank(found)) return start + found.findLastIndex((byte) => byte !== BLANK_BYTE) + 1;
    end = start;
  }
  return end;
}

/**
 * For a copy of a live store: gives `target` the blank space that ends `source`, and returns where that
 * begins. Copy only the bytes before it. Else space that fills up meanwhile could leave a gap in the
 * copy, with synced entries after it.
 */
export function copyBlankSpace(source: File, target: File): number {
  const fileBytes = source.size();
  const start = findBlankSpace(source, fileBytes);
  writeBlankSpace(target, start, fileBytes);
  return start;
}

/** How much of what follows the last whole batch, which ends at `end`, is an unfinished write. */
export function tornBytesOf(end: number, blankStart: number, fileBytes: number): number {
  if (blankStart <= end) return 0;
  // So few are more likely to be the last bytes of that write.
  return (fileBytes - blankStart < ENTRY_HEADER_BYTES ? fileBytes : blankStart) - end;
}
