import { isLogError } from "@log/errors";
import type { File, Mapping } from "../types.js";

export interface WindowsFileOptions {
  /** For a file that was opened to read: opens its path again, to write. */
  reopen: (() => File) | undefined;
  onUnmap(): void;
}

/** A file that syncs however it was opened, and whose mappings never stand in its writer's way. */
export class WindowsFile implements File {
  readonly #file: File;
  readonly #options: WindowsFileOptions;

  constructor(file: File, options: WindowsFileOptions) {
    this.#file = file;
    this.#options = options;
  }

  read(target: Uint8Array, start: number, length: number, position: number): number {
    return this.#file.read(target, start, length, position);
  }

  write(source: Uint8Array, start: number, length: number, position: number): number {
    return this.#file.write(source, start, length, position);
  }

  size(): number {
    return this.#file.size();
  }

  truncate(sizeBytes: number): void {
    this.#file.truncate(sizeBytes);
  }

  async sync(): Promise<void> {
    const { reopen } = this.#options;
    if (reopen === undefined) return this.#file.sync();
    let writable: File | undefined;
    try {
      writable = reopen();
      await writable.sync();
    } catch (error) {
      // Nothing of a removed file outlasts a power loss, synced or not.
      if (!isLogError(error, "LOG_NOT_FOUND")) throw error;
    } finally {
      writable?.close();
    }
  }

  map(lengthBytes: number, use: "index" | "store", isFinished = false): Mapping | undefined {
    // While anybody had a store mapped, its writer could not cut a torn tail. An index never shrinks.
    if (use === "store" && !isFinished) return undefined;
    const mapping = this.#file.map(lengthBytes, use, isFinished);
    if (mapping === undefined) return undefined;
    const unmap = () => {
      mapping.unmap();
      this.#options.onUnmap();
    };
    return { bytes: mapping.bytes, unmap };
  }

  close(): void {
    this.#file.close();
  }
}
