import { isLogError } from "@log/errors";
import type { File } from "@log/fs";
import { MAX_BLANK_BYTES, writeBlankSpace } from "./blank-space.js";
import { MappedWriter } from "./mapped-writer.js";

export interface AllocationOptions {
  /** Blank space never takes the file past this size. */
  upToBytes: number;
  /**
   * Writes into the space through a mapping, so that a disk error can kill the process. Where that
   * cannot be done, nothing is allocated.
   */
  isMapped?: boolean | undefined;
}

/** A writer that rests after fewer writes than this would only have to give the space back. */
const MIN_WRITES = 3;

interface Limits {
  /** A step makes room for so many writes like the last, which share its cost. */
  writesPerStep: number;
  /** Blank space has every byte written twice, which past this size costs more than it saves. */
  maxWriteBytes: number;
}

const FOR_SYNCS: Limits = { writesPerStep: 256, maxWriteBytes: 64 * 1024 };
const FOR_MAPPING: Limits = { writesPerStep: 8192, maxWriteBytes: 4096 };

/**
 * Keeps blank space ahead of a store's end. A sync of bytes that overwrite it has no new size or
 * blocks to record, and so saves the file system a commit of its journal.
 *
 * There is never more of it than has been written since it was last given back.
 */
export class Allocator {
  readonly mapped: MappedWriter | undefined;
  readonly #file: File;
  readonly #limits: Limits;
  readonly #upToBytes: number;
  /** No blank byte lies past this position. */
  #end = 0;
  #writeCount = 0;
  #writtenBytes = 0;

  /** `undefined` if blank space would be of no use in this file. */
  static for(file: File, { upToBytes, isMapped }: AllocationOptions): Allocator | undefined {
    if (!file.overwritesInPlace?.()) return undefined;
    const mapped = isMapped ? MappedWriter.for(file) : undefined;
    return isMapped && !mapped ? undefined : new Allocator(file, upToBytes, mapped);
  }

  private constructor(file: File, upToBytes: number, mapped: MappedWriter | undefined) {
    this.mapped = mapped;
    this.#limits = mapped ? FOR_MAPPING : FOR_SYNCS;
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
      lengthBytes * this.#limits.writesPerStep,
      MAX_BLANK_BYTES,
      this.#upToBytes - dataEnd,
    );
    if (lengthBytes > this.#limits.maxWriteBytes || stepBytes < lengthBytes) return;
    try {
      this.#end = dataEnd + stepBytes;
      writeBlankSpace(this.#file, dataEnd, this.#end);
      this.mapped?.map(dataEnd, this.#end);
    } catch (error) {
      if (!isLogError(error, "LOG_IO")) throw error;
      this.#undo(dataEnd);
    }
  }

  /** Cuts the file at `dataEnd` if blank space follows, and returns whether it did. */
  giveBack(dataEnd: number): boolean {
    this.mapped?.unmap();
    // A file that somebody else has cut short must not get its size back.
    const hasBlankSpace = this.hasSpaceAfter(dataEnd) && this.#file.size() > dataEnd;
    if (hasBlankSpace) this.#file.truncate(dataEnd);
    this.reset();
    return hasBlankSpace;
  }

  /** For a file that is being cut at the end of its data, or closed. */
  reset(): void {
    this.mapped?.unmap();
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
