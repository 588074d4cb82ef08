import fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { checkCount } from "../work/records.js";
import type { Driver, Handle, Pending, Setup } from "./subject.js";

const SCAN_BYTES = 100_000;

const fdatasync = promisify(fs.fdatasync);

interface BareOptions {
  name?: string;
  note?: string;
  /** Syncs on the main thread. */
  blocks?: boolean;
  /** Reads into a new buffer every time, as a store must if the caller is to keep its records. */
  allocates?: boolean;
}

/** One system call for each of ours, on a plain file: no framing, no checksum, no index. */
export function bare(options: BareOptions = {}): Driver {
  const { name = "bare loop", note = "no framing, checksum or index" } = options;
  return { name, subject: "bare", note, open: async (setup) => open(setup, options) };
}

function open({ dir, durability, recordBytes }: Setup, options: BareOptions): Handle {
  const fd = fs.openSync(join(dir, "records"), fs.constants.O_RDWR | fs.constants.O_CREAT);
  const recordsPerRead = Math.max(1, Math.floor(SCAN_BYTES / recordBytes));
  const reused = Buffer.allocUnsafeSlow(recordsPerRead * recordBytes);
  const reusedRecord = reused.subarray(0, recordBytes);

  function write(bytes: Buffer): Pending {
    checkCount("bytes written", fs.writeSync(fd, bytes), bytes.length);
    if (durability !== "fsync") return undefined;
    return options.blocks ? void fs.fdatasyncSync(fd) : fdatasync(fd);
  }

  function read(into: Buffer, index: number, count: number): Buffer {
    const sizeBytes = count * recordBytes;
    const bytes = options.allocates ? Buffer.allocUnsafe(sizeBytes) : into;
    checkCount("bytes read", fs.readSync(fd, bytes, 0, sizeBytes, index * recordBytes), sizeBytes);
    return bytes;
  }

  return {
    append: write,
    appendBatch: ({ values, bytes = Buffer.concat(values) }) => write(bytes),
    read(indexes, visit) {
      for (const index of indexes) visit(index, read(reusedRecord, index, 1));
    },
    scan(count, visit) {
      for (let index = 0; index < count; index += recordsPerRead) {
        const length = Math.min(recordsPerRead, count - index);
        const bytes = read(reused, index, length);
        for (let start = 0; start < length * recordBytes; start += recordBytes) {
          visit.within(bytes, start, start + recordBytes);
        }
      }
    },
    sync: () => fdatasync(fd),
    close: () => void fs.closeSync(fd),
  };
}
