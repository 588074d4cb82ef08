import { isLogError } from "@log/errors";
import type { Segment, StoredRecord } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { type SealedSegment, totalBytes } from "../directory/manifest.js";
import type { CompactReport } from "../types.js";
import { segmentOptions } from "../write/segment-options.js";
import type { Writer } from "../write/writer.js";
import { planRewrites, type Survivor, sumOf } from "./merge-plan.js";
import { replaceSegments } from "./replace.js";
import { writeReplacement } from "./rewrite.js";
import { addToFacts, contentBytesOf, noFacts, type SegmentFacts } from "./segment-facts.js";
import { cleanUp } from "./trim.js";
import { mergedTimesOf } from "./write-times.js";

const BUFFER_BYTES = 256 * 1024;

/** The records of `[from, to)` that are to stay, in runs. */
export type Source = (from: number, to: number) => AsyncIterable<StoredRecord[]>;

/** Appends a run to a new segment, and returns the offset at which that is full, if it is. */
type Fill = (segment: Segment, records: StoredRecord[]) => number | undefined;

/**
 * Puts new segments in the place of old ones, and makes none larger than `segmentBytes`. How well
 * records compress is known only once they are written, so it goes by the plan until that fails.
 */
export class Merger {
  readonly report: CompactReport = { removedRecords: 0, freedBytes: 0 };
  readonly #settings: Settings;
  readonly #writer: Writer;
  readonly #facts: SegmentFacts;

  constructor(settings: Settings, writer: Writer, facts: SegmentFacts) {
    this.#settings = settings;
    this.#writer = writer;
    this.#facts = facts;
  }

  /** Rewrites those of `survivors` that are worth it, oldest first. */
  async rewrite(survivors: Survivor[], source: Source, onDone: (upTo: number) => void) {
    // A stack, so the oldest is last.
    const groups = planRewrites(survivors, this.#settings).reverse();
    for (let group = groups.pop(); group !== undefined; group = groups.pop()) {
      const { output, fullAt } = await this.#write(group, baseOf(group), source, this.#fillWhole);
      if (output !== undefined) await this.#replace(group, [output]);
      else if (group.length === 1) await this.#replace(group, await this.#split(group, source));
      else {
        // A merge ends where an input does, so that repair can tell the two apart after a crash.
        const count = Math.max(
          1,
          group.findIndex(({ segment }) => segment.nextOffset > fullAt),
        );
        const parts = [group.slice(0, count), group.slice(count)];
        for (const part of parts.flatMap((one) => planRewrites(one, this.#settings)).reverse()) {
          groups.push(part);
        }
        continue;
      }
      onDone(endOf(group));
    }
  }

  /** Copies one segment that is too large into several. */
  async #split(group: Survivor[], source: Source): Promise<SealedSegment[]> {
    const outputs: SealedSegment[] = [];
    try {
      for (let from = baseOf(group); from < endOf(group); ) {
        const { output, fullAt } = await this.#write(group, from, source, fillUpToLimit);
        outputs.push(output as SealedSegment);
        from = fullAt;
      }
      return outputs;
    } catch (error) {
      for (const output of outputs) await this.#writer.updates.discard(output);
      throw error;
    }
  }

  /** Notices an overflow only once it has happened, and so packs the segment as full as can be. */
  readonly #fillWhole: Fill = (segment, records) => {
    const { segmentBytes } = this.#settings;
    segment.append(records);
    // Until it is flushed, the last block counts at its size before compression.
    if (segment.sizeBytes > segmentBytes) segment.flush();
    return segment.sizeBytes > segmentBytes ? records[0]?.offset : undefined;
  };

  /** Copies from `from` on. There is no `output` if it came out too large. */
  async #write(group: Survivor[], from: number, source: Source, fill: Fill) {
    const settings = this.#settings;
    const isWhole = fill === this.#fillWhole;
    const name = { baseOffset: from, generation: this.#writer.catalog.manifest.revision + 1 };
    const options = { ...segmentOptions(settings, name), bufferBytes: BUFFER_BYTES };
    if (isWhole) options.maxBytes = Number.POSITIVE_INFINITY;
    // Compacting must not grow a log, though this handle may have been opened with no compression.
    if (group.some(({ isCompressed }) => isCompressed)) options.compression ??= "deflate";
    const facts = noFacts();
    let fullAt = endOf(group);
    const output = await writeReplacement(settings, name, options, async (segment) => {
      for await (const records of source(from, endOf(group))) {
        const stop = fill(segment, records);
        fullAt = stop ?? fullAt;
        for (const record of records) {
          const { offset, deletedAt } = record;
          if (offset < fullAt) addToFacts(facts, offset, deletedAt, contentBytesOf(record));
        }
        if (stop !== undefined && isWhole) return undefined;
        if (stop !== undefined) break;
      }
      return { ...ageOf(group), nextOffset: fullAt };
    }).catch((error: unknown) => {
      if (isLogError(error, "LOG_FAILED")) this.#writer.fail(error);
      throw error;
    });
    if (output !== undefined) this.#facts.set(output, facts);
    return { output, fullAt };
  }

  async #replace(group: Survivor[], outputs: SealedSegment[]): Promise<void> {
    const inputs = group.map(({ segment }) => segment);
    const dropped = await replaceSegments(this.#writer, inputs, outputs);
    if (dropped === undefined) return;
    this.report.removedRecords += sumOf(group, "removedCount");
    this.report.freedBytes += totalBytes(inputs) - totalBytes(outputs);
    await cleanUp(this.#writer, "compaction", dropped, totalBytes(outputs));
  }
}

/** Stops where an append would roll, so only a single record can make the segment too large. */
const fillUpToLimit: Fill = (segment, records) =>
  records.find((record) => !segment.append([record]))?.offset;

function baseOf(group: Survivor[]): number {
  return (group[0] as Survivor).segment.baseOffset;
}

function endOf(group: Survivor[]): number {
  return (group.at(-1) as Survivor).segment.nextOffset;
}

/** A rewritten segment is as old as the inputs that it has records of. */
function ageOf(group: Survivor[]) {
  const segments = group.map(({ segment }) => segment);
  const kept = group.flatMap(({ segment, recordCount }) => (recordCount > 0 ? segment : []));
  return mergedTimesOf(segments, kept.length > 0 ? kept : segments);
}
