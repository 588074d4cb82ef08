import { isLogError } from "@log/errors";
import type { File } from "@log/fs";
import { MAX_BLANK_BYTES, writeBlankSpace } from "./blank-space.js";

export interface AllocationOptions {
  /** Blank space never takes the file past this size. */
  upToBytes: number;
}

/** A writer that rests after fewer writes than this would only have to give the space back. */
const MIN_WRITES = 3;
/** A step makes room for so many writes like the last, and only one of their syncs pays for it. */
const WRITES_PER_STEP = 256;
/** Blank space has every byte written twice, which past this size costs more than it saves. */
const MAX_WRITE_BYTES = 64 * 1024;

/**
 * Keeps blank space ahead of a store's end. A sync of bytes that overwrite it has no new size or
 * blocks to record, and so saves the file system a commit of its journal.
 *
 * There is never more of it than has been written since it was last given back.
 */
export class Allocator {
  readonly #file: File;
  readonly #upToBytes: number;
  /** No blank byte lies past this position. */
  #end = 0;
  #writeCount = 0;
  #writtenBytes = 0;

  constructor(file: File, { upToBytes }: AllocationOptions) {
    this.#file = file;
    this.#upToBytes = upToBytes;
  }

  hasSpaceAfter(dataEnd: number): boolean {
    return this.#end > dataEnd;
  }

  /** Hears of a whole write that ends the data at `dataEnd`. A disk with no room is no error. */
  onWritten(dataEnd: number, lengthBytes: number): void {
    this.#writtenBytes += lengthBytes;
    if (++this.#writeCount < MIN_WRITES || this.hasSpaceAfter(dataEnd)) return;
    const stepBytes = Math.min(
      this.#writtenBytes,
      lengthBytes * WRITES_PER_STEP,
      MAX_BLANK_BYTES,
      this.#upToBytes - dataEnd,
    );
    if (lengthBytes > MAX_WRITE_BYTES || stepBytes < lengthBytes) return;
    try {
      this.#end = dataEnd + stepBytes;
      writeBlankSpace(this.#file, dataEnd, this.#end);
    } catch (error) {
      if (!isLogError(error, "LOG_IO")) throw error;
      this.#undo(dataEnd);
    }
  }

  /** Cuts the file at `dataEnd` if blank space follows, and returns whether it did. */
  giveBack(dataEnd: number): boolean {
    // A file that somebody else has cut short must not get its size back.
    const hasBlankSpace = this.hasSpaceAfter(dataEnd) && this.#file.size() > dataEnd;
    if (hasBlankSpace) this.#file.truncate(dataEnd);
    this.reset();
    return hasBlankSpace;
  }

  /** For a file that has been cut at the end of its data. */
  reset(): void {
    this.#end = 0;
    this.#writeCount = 0;
    this.#writtenBytes = 0;
  }

  /** The last of a disk's space is of more use to other files. */
  #undo(dataEnd: number): void {
    try {
      this.giveBack(dataEnd);
    } catch (error) {
      // What is left is blank, and goes at the next try.
      if (!isLogError(error, "LOG_IO")) throw error;
    }
  }
}
