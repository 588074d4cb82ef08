import { type Draft, type Entry, EntryCursor } from "@log/store";
import { estimate, measure } from "./batch.js";
import {
  asBlock,
  BLOCK_HEADER_BYTES,
  entryOf,
  FLAGS_AT,
  firstOffsetOf,
  isCompressed,
  malformed,
  summaryAfter,
} from "./block.js";
import { BlockReader } from "./block-reader.js";
import { BlockWriter } from "./block-writer.js";
import {
  type Compressor,
  compressOnPool,
  compressorFor,
  RAW_SIZE_BYTES,
  rawBytesOf,
} from "./compression.js";
import { compressInWorker } from "./compression-worker.js";
import type { SegmentReader } from "./segment-reader.js";
import type { Compression, Summary } from "./types.js";

/** A block that was compressed from this much gains little from neighbours, and is kept as it is. */
const FULL_BLOCK_BYTES = 8 * 1024;
/** One step reads about this much of the store, and stops early once that has expanded to twice it. */
const STEP_BYTES = 32 * 1024;
/** The pool takes turns of the event loop for each block, but a worker takes longer to start. */
const MIN_BYTES_FOR_WORKER = 128 * 1024;

/** Makes a `BlockWriter` fill its blocks as for compression, and leave them as they are. */
const LATER: Compressor = { flag: 0, compress: (raw) => raw as Buffer, minBytes: Infinity };

/** What one step of a `Packer` has made. */
export interface Packing {
  /** The size of the blocks before compression. */
  heldBytes: number;
  /** For `Segment.appendBlocks`, in the order of the steps. */
  blocks: Promise<Buffer[]>;
}

/**
 * Gathers the records of a sealed segment into full blocks, and has those compressed off the event
 * loop. It holds nothing of the segment between steps.
 * @deprecated Meant for `@log/log` alone.
 */
export class Packer {
  /** How far it has read the store. `undefined` before the first step. */
  position: number | undefined;
  readonly #compression: Compression;
  readonly #summary: Summary = {
    nextOffset: 0,
    recordCount: 0,
    maxTimestamp: 0,
    firstWrittenAt: 0,
    lastWrittenAt: 0,
  };
  readonly #sink = new BlockSink();
  readonly #writer = new BlockWriter(this.#sink, this.#summary, { appended() {} }, LATER);
  /** Garbage is what a repack costs the event loop, so each step reads into the same memory. */
  readonly #entries = new EntryCursor({ reusesMemory: true });
  readonly #reader: BlockReader;
  readonly #path: string;

  /** @param path Of the store, for errors. */
  constructor(path: string, compression: Compression) {
    this.#path = path;
    this.#reader = new BlockReader(path);
    this.#compression = compression;
  }

  /** How many records it has read. */
  get recordCount(): number {
    return this.#summary.recordCount;
  }

  /** Takes in a little more of `source`. It is done when `position` is the size of that. */
  step(source: SegmentReader): Packing {
    const entries = this.#entries;
    source.loadEntries(entries, this.position, STEP_BYTES);
    for (let rawBytes = 0; rawBytes < 2 * STEP_BYTES && entries.next(); ) {
      rawBytes += this.#take(asBlock(entries, this.#path));
      this.position = entries.nextPosition;
    }
    this.position ??= source.sizeBytes;
    if (this.position === source.sizeBytes) this.#writer.finish();
    const blocks = this.#sink.blocks.splice(0);
    return {
      heldBytes: blocks.reduce((sum, { length }) => sum + length, 0),
      blocks: this.#compress(blocks, source.sizeBytes >= MIN_BYTES_FOR_WORKER),
    };
  }

  /** Returns how many bytes of records it had to decode. */
  #take(block: Entry): number {
    if (firstOffsetOf(block) < this.#summary.nextOffset) throw malformed(block, this.#path);
    if (isCompressed(block) && rawBytesOf(block) >= FULL_BLOCK_BYTES) {
      this.#writer.finish();
      this.#sink.blocks.push(Buffer.from(block.bytes.subarray(block.start, block.end)));
      // A header sums up the records so far, which are the same in the copy.
      Object.assign(this.#summary, summaryAfter(block));
      return 0;
    }
    const reader = this.#reader;
    const rawBytes = reader.enter(block, Number.POSITIVE_INFINITY);
    while (reader.next()) {
      const record = reader.share(true);
      const bound = estimate(record);
      this.#writer.writeOne(record, Number.isFinite(bound) ? bound : measure([record], 0), 0);
    }
    return rawBytes;
  }

  async #compress(blocks: Buffer[], isLarge: boolean): Promise<Buffer[]> {
    const compression = this.#compression;
    const { flag } = compressorFor(compression);
    const loose = blocks.filter((block) => !isCompressed(entryOf(block)));
    if (loose.length === 0) return blocks;
    const bodies = loose.map((block) => block.subarray(BLOCK_HEADER_BYTES));
    const results =
      (isLarge && (await compressInWorker(bodies, compression))) ||
      (await compressOnPool(bodies, compression));
    const packed = new Map(loose.map((block, at) => [block, results[at] as Uint8Array]));
    return blocks.map((block) => withBody(block, packed.get(block), flag));
  }
}

/** The block with its records compressed, unless that makes it no smaller. */
function withBody(block: Buffer, compressed: Uint8Array | undefined, flag: number): Buffer {
  const rawBytes = block.length - BLOCK_HEADER_BYTES;
  if (compressed === undefined || RAW_SIZE_BYTES + compressed.length >= rawBytes) return block;
  const result = Buffer.concat([
    block.subarray(0, BLOCK_HEADER_BYTES + RAW_SIZE_BYTES),
    compressed,
  ]);
  result.writeUInt8(result.readUInt8(FLAGS_AT) | flag, FLAGS_AT);
  result.writeUInt32LE(rawBytes, BLOCK_HEADER_BYTES);
  return result;
}

/** Stands in for a store, and keeps the blocks that it is given. */
class BlockSink implements Draft {
  readonly blocks: Buffer[] = [];
  readonly start = 0;
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);

  reserve(payloadBytes: number): Draft {
    if (payloadBytes > this.bytes.length) {
      const old = this.bytes;
      this.bytes = Buffer.allocUnsafeSlow(payloadBytes + STEP_BYTES);
      this.view = new DataView(this.bytes.buffer);
      this.bytes.set(old);
    }
    return this;
  }

  commit(payloadBytes: number): number {
    this.blocks.push(Buffer.from(this.bytes.subarray(0, payloadBytes)));
    return 0;
  }
}
