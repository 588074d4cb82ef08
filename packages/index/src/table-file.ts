import { crc32, type File, type Mapping, readFully, writeFully } from "@log/fs";
import { SLOT_BYTES, Slots } from "./slots.js";
import type { IndexContext } from "./types.js";

const MAGIC = "@logINDX";
const VERSION = 1;
const HEADER_BYTES = 32;
const FIRST_OFFSET_AT = 20;
const CHECKSUM_AT = 28;
const MIN_MAPPING_BYTES = 64 * 1024;
/** More slots than any segment has records. */
const MAX_FILE_BYTES = 2 ** 30;

/**
 * The slots of an index that are in its file. They are written with plain writes and read through
 * a read-only mapping, so a full disk is an error from `write` and never a SIGBUS.
 */
export class TableFile {
  slots = new Slots();
  /** What the distances in the file count from. Meaningless while there are no slots. */
  firstOffset = 0;
  readonly #context: IndexContext;
  readonly #intervalBytes: number;
  #writer: File | undefined;
  #mapping: Mapping | undefined;
  /** Holds the slots where nothing maps. */
  #copy = new Uint8Array(0);
  /** Whether the file on disk is anything other than a header of ours and `slots`. */
  #needsRewrite = true;

  constructor(context: IndexContext, intervalBytes: number) {
    this.#context = context;
    this.#intervalBytes = intervalBytes;
    let file: File | undefined;
    try {
      file = context.fs.open(context.path, "read");
      this.#load(file);
    } catch {
      // An index is a cache, so one that is missing or unreadable starts empty.
    } finally {
      file?.close();
    }
  }

  /** Keeps the first `count` slots. The file is not shrunk: the next append replaces it. */
  truncate(count: number): void {
    if (count === this.slots.count) return;
    this.slots.count = count;
    this.#needsRewrite = true;
  }

  /** If it throws, the slots are as they were. */
  append(firstOffset: number, added: Slots): void {
    if (this.#needsRewrite) this.#replace(firstOffset);
    this.#needsRewrite = true;
    this.#writer ??= this.#context.fs.open(this.#context.path, "write");
    writeFully(this.#writer, added.bytes, HEADER_BYTES + this.slots.count * SLOT_BYTES);
    this.#expose(this.#writer, this.slots.count + added.count);
    this.#needsRewrite = false;
  }

  close(): void {
    this.#writer?.close();
    this.#mapping?.unmap();
    this.#writer = undefined;
    this.#mapping = undefined;
    this.slots = new Slots();
  }

  #load(file: File): void {
    const header = Buffer.alloc(HEADER_BYTES);
    const sizeBytes = file.size();
    if (sizeBytes > MAX_FILE_BYTES || readFully(file, header, 0) < HEADER_BYTES) return;
    const firstOffset = Number(header.readBigUInt64LE(FIRST_OFFSET_AT));
    if (!Number.isSafeInteger(firstOffset) || !header.equals(this.#header(firstOffset))) return;
    this.firstOffset = firstOffset;
    this.#expose(file, Math.floor((sizeBytes - HEADER_BYTES) / SLOT_BYTES));
    this.#needsRewrite = false;
  }

  #header(firstOffset: number): Buffer {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write(MAGIC, "latin1");
    header.writeUInt32LE(VERSION, 8);
    header.writeUInt32LE(this.#context.storeId, 12);
    header.writeUInt32LE(this.#intervalBytes, 16);
    header.writeBigUInt64LE(BigInt(firstOffset), FIRST_OFFSET_AT);
    header.writeUInt32LE(crc32(header.subarray(0, CHECKSUM_AT)), CHECKSUM_AT);
    return header;
  }

  /** A new file under the old name: whoever has the old one mapped keeps it. */
  #replace(firstOffset: number): void {
    const { fs, path } = this.#context;
    const kept = this.slots.bytes.slice();
    this.close();
    this.#copy = kept;
    this.slots = new Slots(kept, kept.length / SLOT_BYTES);
    this.firstOffset = firstOffset;
    fs.removeSync(path);
    this.#writer = fs.open(path, "create");
    writeFully(this.#writer, Buffer.concat([this.#header(firstOffset), kept]), 0);
  }

  /** Makes the file's first `count` slots readable without a system call. */
  #expose(file: File, count: number): void {
    const sizeBytes = HEADER_BYTES + count * SLOT_BYTES;
    if (this.#mapping !== undefined && sizeBytes <= this.#mapping.bytes.length) {
      this.slots.count = count;
      return;
    }
    // V8 counts a mapping as memory in use, so only a file that is growing gets room to.
    const mappingBytes = file === this.#writer ? sizeBytes * 2 : sizeBytes;
    const mapping = file.map(Math.max(MIN_MAPPING_BYTES, mappingBytes), "index");
    const bytes = mapping?.bytes.subarray(HEADER_BYTES) ?? this.#read(file, count);
    this.#mapping?.unmap();
    this.#mapping = mapping;
    this.slots = new Slots(bytes, count);
  }

  #read(file: File, count: number): Uint8Array {
    const known = this.slots.bytes;
    const lengthBytes = count * SLOT_BYTES;
    if (known.buffer !== this.#copy.buffer || lengthBytes > this.#copy.length) {
      this.#copy = new Uint8Array(Math.max(lengthBytes, known.length * 2));
      this.#copy.set(known);
    }
    readFully(file, this.#copy.subarray(known.length, lengthBytes), HEADER_BYTES + known.length);
    return this.#copy;
  }
}
