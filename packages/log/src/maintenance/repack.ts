import { type Compression, EMPTY_SEGMENT_BYTES, Packer, type Segment } from "@log/segment";
import { publish } from "../diagnostics.js";
import { isSameSegment } from "../directory/catalog.js";
import { diskBytesOf, type SealedSegment } from "../directory/manifest.js";
import { segmentPath } from "../directory/names.js";
import { checkRoom } from "../directory/reserve.js";
import { onAbort } from "../support/abort.js";
import { corrupt, outOfRange } from "../support/errors.js";
import { FairShare } from "../support/fair-share.js";
import { ignore } from "../support/serial.js";
import { segmentOptions } from "../write/segment-options.js";
import type { Writer } from "../write/writer.js";
import { replaceSegments } from "./replace.js";
import { writeReplacement } from "./rewrite.js";
import { SegmentFacts } from "./segment-facts.js";
import { removeDropped } from "./trim.js";

/** A segment is copied only if that saves this much of it. */
const MIN_SAVED_SHARE = 0.1;
/** How much is compressed between two waits. A wait costs a busy process a whole turn of its loop. */
const CHUNK_BYTES = 2 * 1024 * 1024;
/** A trial keeps this much of its blocks for the copy. Past that, the copy makes them again. */
const MAX_KEPT_BYTES = 4 * 1024 * 1024;
/** A copy leaves this much of the disk to appends, or one segment if that is less. */
const SPARED_BYTES = 1024 * 1024;
/** Indexing their records takes about as long as a chore may hold the event loop. */
const BLOCKS_PER_WRITE = 16;
/** What a store adds to each block. */
const ENTRY_BYTES = 12;

/** Packed blocks in order, and how much less they take than what they were made from. */
interface Chunk {
  blocks: Buffer[];
  sizeBytes: number;
  recordCount: number;
  savedBytes: number;
}

type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;

/**
 * Puts a copy in the place of one sealed segment, with the same records in full, compressed blocks.
 * A trial comes first, which writes nothing and ends as soon as it has saved enough.
 */
export class Repack {
  readonly #writer: Writer;
  readonly #input: SealedSegment;
  readonly #compression: Compression;
  readonly #signal: AbortSignal;
  readonly #share: FairShare;
  readonly #path: string;

  constructor(writer: Writer, input: SealedSegment, compression: Compression, signal: AbortSignal) {
    this.#writer = writer;
    this.#input = input;
    this.#compression = compression;
    this.#signal = signal;
    this.#share = new FairShare(writer.slice);
    this.#path = `${segmentPath(writer.settings, input)}.store`;
  }

  /** False once a trim has taken the segment, or the copy has taken its place. */
  get isListed(): boolean {
    return isSameSegment(this.#writer.catalog.listingOf(this.#input.baseOffset), this.#input);
  }

  /** Only in its turn among the writer's `rewrites`. Resolves to the copy, if it has listed one. */
  async run(): Promise<SealedSegment | undefined> {
    const [writer, input, startMs] = [this.#writer, this.#input, performance.now()];
    const chunks = await this.#trial();
    const output = chunks && (await this.#write(chunks));
    const dropped = output && (await replaceSegments(writer, [input], [output]));
    if (output === undefined || dropped === undefined) return undefined;
    this.#handOnFacts(output);
    await removeDropped(writer, dropped);
    publish.repack({
      dir: writer.settings.dir,
      baseOffset: output.baseOffset,
      sizeBytes: output.sizeBytes,
      freedBytes: input.sizeBytes - output.sizeBytes,
      durationMs: performance.now() - startMs,
    });
    return output;
  }

  /** All the chunks, in parts, or `undefined` if they would save too little. */
  async #trial(): Promise<Chunks[] | undefined> {
    const chunks = this.#chunks();
    const kept: Chunk[] = [];
    let [savedBytes, madeBytes] = [0, 0];
    while (savedBytes < this.#input.sizeBytes * MIN_SAVED_SHARE) {
      const { done, value } = await chunks.next();
      if (done) return undefined;
      savedBytes += value.savedBytes;
      madeBytes += value.sizeBytes;
      if (madeBytes <= MAX_KEPT_BYTES) kept.push(value);
      else kept.length = 0;
    }
    return kept.length > 0 ? [kept, chunks] : [this.#chunks()];
  }

  #write(parts: Chunks[]): Promise<SealedSegment | undefined> {
    const { settings, catalog } = this.#writer;
    const input = this.#input;
    const name = { baseOffset: input.baseOffset, generation: catalog.manifest.revision + 1 };
    this.#checkRoom(EMPTY_SEGMENT_BYTES);
    const fill = async (segment: Segment) => {
      for (const part of parts) {
        for await (const chunk of part) await this.#append(segment, chunk);
      }
      if (segment.summary.recordCount !== input.recordCount) {
        throw corrupt(
          `${this.#path} does not have the ${input.recordCount} records that are listed`,
        );
      }
      return segment.sizeBytes < input.sizeBytes ? input : undefined;
    };
    return writeReplacement(settings, name, segmentOptions(settings, name), fill);
  }

  async #append(segment: Segment, chunk: Chunk): Promise<void> {
    for (let at = 0; at < chunk.blocks.length; at += BLOCKS_PER_WRITE) {
      await this.#share.pause();
      this.#check();
      if (at === 0) this.#checkRoom(diskBytesOf(chunk));
      segment.appendBlocks(chunk.blocks.slice(at, at + BLOCKS_PER_WRITE));
    }
  }

  /** The steps of a chunk are compressed while its later ones are read. */
  async *#chunks(): AsyncGenerator<Chunk, void> {
    const { baseOffset, sizeBytes: endPosition } = this.#input;
    const packer = new Packer(this.#path, this.#compression);
    let hasWaited = false;
    while (packer.position !== endPosition) {
      const { position: from = EMPTY_SEGMENT_BYTES, recordCount: countBefore } = packer;
      const steps: Promise<Buffer[]>[] = [];
      for (let heldBytes = 0; heldBytes < CHUNK_BYTES && packer.position !== endPosition; ) {
        await this.#share.pause();
        this.#check();
        const step = packer.step(this.#writer.catalog.segmentOf(baseOffset));
        step.blocks.catch(ignore);
        steps.push(step.blocks);
        heldBytes += step.heldBytes;
        if (hasWaited || heldBytes === 0) continue;
        // Steps that queued for a worker to start would all be copied to it in one turn.
        hasWaited = true;
        await this.#unlessStopped(step.blocks);
      }
      const blocks = (await this.#unlessStopped(Promise.all(steps))).flat();
      const sizeBytes = blocks.reduce((sum, { length }) => sum + ENTRY_BYTES + length, 0);
      const savedBytes = (packer.position ?? from) - from - sizeBytes;
      yield { blocks, sizeBytes, savedBytes, recordCount: packer.recordCount - countBefore };
    }
  }

  #check(): void {
    const { failure, catalog, nextOffset } = this.#writer;
    this.#signal.throwIfAborted();
    if (failure !== undefined) throw failure;
    if (!this.isListed)
      throw outOfRange(this.#input.baseOffset, catalog.manifest.firstOffset, nextOffset);
    // A compaction that waits for its turn is not stuck.
    this.#writer.compactionSteps++;
  }

  #unlessStopped<Result>(work: Promise<Result>): Promise<Result> {
    const signal = this.#signal;
    return new Promise((resolve, reject) => {
      if (signal.aborted) reject(signal.reason);
      work.then(resolve, reject).finally(onAbort(signal, () => reject(signal.reason)));
    });
  }

  #checkRoom(sizeBytes: number): void {
    const { settings } = this.#writer;
    checkRoom(settings, sizeBytes + Math.min(SPARED_BYTES, settings.segmentBytes));
  }

  /** The records are the same, so the next compaction need not read them to learn what it knew. */
  #handOnFacts(output: SealedSegment): void {
    const facts = new SegmentFacts(this.#writer.settings);
    const known = facts.get(this.#input);
    if (known === undefined) return;
    facts.set(output, known);
    facts.save(this.#writer.catalog.manifest.sealed);
  }
}
