import fs from "node:fs";
import { describeValue, LogError } from "@log/errors";
import { fdatasync } from "./descriptor-calls.js";
import { map, mapForWriting } from "./mapping.js";
import { overwritesInPlace, overwritesNeedNoSpace } from "./overwrites.js";
import { attempt, attemptAsync, systemError } from "./system-error.js";
import type { File, Mapping, MappingBinding, WritableMapping } from "./types.js";

const FLAGS = { read: "r", write: "r+", create: "w+" };
/** Node refuses a single transfer of 2 GiB. */
const MAX_TRANSFER_BYTES = 2 ** 30;

export class NodeFile implements File {
  readonly #path: string;
  readonly #indexBinding: () => MappingBinding;
  #fd: number;
  #mayMapForWriting: boolean | undefined;

  constructor(
    path: string,
    mode: keyof typeof FLAGS,
    indexBinding: () => MappingBinding,
    permissions?: number,
  ) {
    if (!Object.hasOwn(FLAGS, mode)) {
      const message = `A file opens to "read", "write" or "create", not ${describeValue(mode)}.`;
      throw new LogError("LOG_INVALID_ARGUMENT", message);
    }
    this.#path = path;
    this.#indexBinding = indexBinding;
    this.#fd = attempt(mode === "create" ? mode : "open", path, () =>
      fs.openSync(path, FLAGS[mode], permissions),
    );
  }

  read(target: Uint8Array, start: number, length: number, position: number): number {
    try {
      return fs.readSync(this.#fd, target, start, Math.min(length, MAX_TRANSFER_BYTES), position);
    } catch (cause) {
      throw systemError("read", this.#path, cause);
    }
  }

  write(source: Uint8Array, start: number, length: number, position: number): number {
    try {
      return fs.writeSync(this.#fd, source, start, Math.min(length, MAX_TRANSFER_BYTES), position);
    } catch (cause) {
      throw systemError("write to", this.#path, cause);
    }
  }

  size(): number {
    return attempt("measure", this.#path, () => fs.fstatSync(this.#fd).size);
  }

  truncate(sizeBytes: number): void {
    attempt("truncate", this.#path, () => fs.ftruncateSync(this.#fd, sizeBytes));
  }

  sync(): Promise<void> {
    return attemptAsync("sync", this.#path, (done) => fdatasync(this.#fd, done));
  }

  map(lengthBytes: number, use: "index" | "store"): Mapping | undefined {
    const binding = this.#indexBinding();
    // A store is large and must let go of its file at a known moment, which only koffi can do.
    return map(use === "store" && binding !== "none" ? "koffi" : binding, this.#fd, lengthBytes);
  }

  overwritesInPlace(): boolean {
    return overwritesInPlace(this.#path);
  }

  mapForWriting(start: number, end: number): WritableMapping | undefined {
    this.#mayMapForWriting ??= this.#indexBinding() !== "none" && overwritesNeedNoSpace(this.#path);
    return this.#mayMapForWriting ? mapForWriting(this.#fd, start, end) : undefined;
  }

  close(): void {
    const fd = this.#fd;
    // The number may be reused at once; a late call must fail rather than reach another file.
    this.#fd = -1;
    try {
      fs.closeSync(fd);
    } catch {
      // The descriptor is released even when close reports an error.
    }
  }
}
