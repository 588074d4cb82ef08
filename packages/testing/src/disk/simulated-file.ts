import type { File, Mapping, WritableMapping } from "@log/fs";
import type { Inode } from "./inode.js";
import { failure, type Handle, type Process } from "./process.js";
import type { Operation } from "./types.js";

const MAX_MAPPING_BYTES = 2 ** 31 - 1;

export class SimulatedFile implements File {
  readonly #process: Process;
  readonly #inode: Inode;
  readonly #path: string;
  readonly #isWritable: boolean;
  readonly #handle: Handle;
  #isClosed = false;
  #knownFailures: number;

  constructor(process: Process, inode: Inode, path: string, isWritable: boolean) {
    this.#process = process;
    this.#inode = inode;
    this.#path = path;
    this.#isWritable = isWritable;
    this.#knownFailures = inode.failureCount;
    this.#handle = { kind: "file", path, node: inode };
    process.handles.add(this.#handle);
  }

  read(target: Uint8Array, start: number, length: number, position: number): number {
    const isShort = this.#begin("read", "read");
    const bytes = this.#inode.read(position, length);
    const count = isShort ? this.#fewerThan(bytes.length) : bytes.length;
    target.set(isShort ? bytes.subarray(0, count) : bytes, start);
    return count;
  }

  write(source: Uint8Array, start: number, length: number, position: number): number {
    const isShort = this.#begin("write", "write to");
    if (!this.#isWritable) throw failure("write to", this.#path, "EBADF");
    if (length === 0) return 0;
    const room = this.#inode.sizeBytes + this.#process.freeBytes - position;
    if (room <= 0) throw failure("write to", this.#path, "ENOSPC");
    const count = Math.min(room, isShort ? this.#fewerThan(length) : length);
    this.#inode.write(position, source.subarray(start, start + count));
    this.#process.notify(this.#path);
    return count;
  }

  size(): number {
    this.#begin("size", "measure");
    return this.#inode.sizeBytes;
  }

  truncate(sizeBytes: number): void {
    this.#begin("truncate", "truncate");
    if (!this.#isWritable) throw failure("truncate", this.#path, "EBADF");
    if (sizeBytes - this.#inode.sizeBytes > this.#process.freeBytes) {
      throw failure("truncate", this.#path, "ENOSPC");
    }
    this.#inode.resize(sizeBytes);
    this.#process.notify(this.#path);
  }

  async sync(): Promise<void> {
    const { changeCount } = this.#inode;
    await this.#process.syncLatency();
    if (this.#isClosed) throw failure("sync", this.#path, "EBADF");
    const fault = this.#process.faultOf("sync", this.#path);
    if (fault === "ESRCH") throw failure("sync", this.#path, fault);
    const code = fault === "short" ? undefined : fault;
    if (code === undefined) this.#inode.sync(changeCount);
    else this.#inode.dropWrites(changeCount, this.#process.machine.newLoss());
    if (this.#knownFailures === this.#inode.failureCount) return;
    this.#knownFailures = this.#inode.failureCount;
    throw failure("sync", this.#path, code ?? "EIO");
  }

  map(lengthBytes: number): Mapping | undefined {
    const { machine, handles } = this.#process;
    const isPossible = machine.canMap && lengthBytes >= 1 && lengthBytes <= MAX_MAPPING_BYTES;
    if (!isPossible || this.#isClosed) return undefined;
    const fault = this.#process.faultOf("map", this.#path);
    if (fault !== undefined && fault !== "short") return undefined;
    const bytes = this.#inode.map(lengthBytes);
    const handle: Handle = { kind: "mapping", path: this.#path, node: this.#inode };
    handles.add(handle);
    return {
      bytes,
      unmap: () => {
        handles.delete(handle);
        this.#inode.unmap(bytes);
      },
    };
  }

  overwritesInPlace(): boolean {
    return true;
  }

  mapForWriting(start: number, end: number): WritableMapping | undefined {
    const mapping = this.#isWritable ? this.map(1) : undefined;
    if (mapping === undefined) return undefined;
    let isMapped = true;
    const copy = (bytes: Uint8Array, position: number) => {
      if (this.#process.faultOf("write", this.#path) === "ESRCH") {
        throw failure("write to", this.#path, "ESRCH");
      }
      const limit = Math.min(end, this.#inode.sizeBytes);
      if (!isMapped || position < start || position + bytes.length > limit) {
        throw new Error(`A write outside the mapping of ${this.#path} would kill the process.`);
      }
      this.#inode.write(position, bytes);
    };
    return {
      write: (source, length, position) => {
        // A kill can stop a copy at any byte, and memory is not always copied from its start.
        const { random } = this.#process.machine;
        const cut = random.below(length);
        const parts = [
          () => copy(source.subarray(0, cut), position),
          () => copy(source.subarray(cut, length), position + cut),
        ];
        for (const part of random.chance(0.5) ? parts : parts.reverse()) part();
      },
      unmap: () => {
        isMapped = false;
        mapping.unmap();
      },
    };
  }

  close(): void {
    this.#isClosed = true;
    this.#process.handles.delete(this.#handle);
  }

  #begin(kind: Operation["kind"], action: string): boolean {
    if (this.#isClosed) throw failure(action, this.#path, "EBADF");
    return this.#process.begin(kind, action, this.#path);
  }

  /** At least one, since 0 would mean the end of the file. */
  #fewerThan(count: number): number {
    return count <= 1 ? count : 1 + this.#process.machine.random.below(count - 1);
  }
}
