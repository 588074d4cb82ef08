import type { File, WritableMapping } from "@log/fs";
import { FIRST_POSITION } from "./header.js";

/**
 * Writes into blank space through a mapping, with no system call.
 *
 * The kernel tells no watcher of such a write. So the first write in each millisecond is left to a
 * system call, and a follower who hears of that one looks again a little later. This takes no timer
 * here, and so holds even if the writer blocks or dies after its last write.
 */
export class MappedWriter {
  /** False while the last try to map has failed. */
  isWorking = true;
  readonly #file: File;
  #mapping: WritableMapping | undefined;
  #end = 0;
  #lastPlainMs = Number.NaN;

  /** `undefined` if this file cannot be written so. */
  static for(file: File): MappedWriter | undefined {
    const trial = file.mapForWriting?.(0, FIRST_POSITION);
    trial?.unmap();
    return trial && new MappedWriter(file);
  }

  private constructor(file: File) {
    this.#file = file;
  }

  /** Moves on to new blank space, all of which has been written. */
  map(start: number, end: number): void {
    this.unmap();
    this.#mapping = this.#file.mapForWriting?.(start, end);
    this.#end = end;
    this.isWorking = this.#mapping !== undefined;
  }

  /** Returns false if the caller has to write the bytes. */
  tryWrite(source: Uint8Array, length: number, position: number): boolean {
    if (this.#mapping === undefined || position + length > this.#end) return false;
    const nowMs = Date.now();
    if (nowMs !== this.#lastPlainMs) {
      this.#lastPlainMs = nowMs;
      return false;
    }
    this.#mapping.write(source, length, position);
    return true;
  }

  unmap(): void {
    this.#mapping?.unmap();
    this.#mapping = undefined;
  }
}
