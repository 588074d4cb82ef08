import { EMPTY_SEGMENT_BYTES, type StoredRecord } from "@log/segment";
import { compactLimitsOf, type Settings } from "../arguments/settings.js";
import type { SealedSegment } from "../directory/manifest.js";
import type { Cursor, Reader } from "../read/reader.js";
import type { Task } from "../support/task.js";
import type { CompactOptions, CompactReport } from "../types.js";
import type { Writer } from "../write/writer.js";
import { AffectedSegments } from "./affected-segments.js";
import { KeyTable } from "./key-table.js";
import type { Survivor } from "./merge-plan.js";
import { Merger } from "./merger.js";
import { addToFacts, contentBytesOf, noFacts, SegmentFacts } from "./segment-facts.js";
import { aheadOfClock, deletedAtOf, isFarAhead, Redating } from "./write-times.js";

const FRAMING_BYTES_PER_RECORD = 6;
/** A rewrite fills its blocks, whose headers then add at most about this much. */
const MAX_REWRITTEN_RATIO = 1.05;
/** About how much of a pass is over when it has read the keys, and when it has measured the rest. */
const KEYS_READ_SHARE = 0.25;
const MEASURED_SHARE = 0.55;

/** The records below `stop` that a pass removes. */
interface Pass {
  readonly stop: number;
  /** The newest offset of each key that it has read, unless there were none. */
  readonly table: KeyTable | undefined;
  readonly affected: AffectedSegments;
  /** Tombstones from this time or before go too. */
  readonly expiredAt: number;
}

/**
 * One call of `compact`. A pass reads keys into the table until that is full, then rewrites the
 * segments up to there without the records that the table knows to be superseded.
 *
 * Segments are replaced oldest first, each in a manifest update of its own. So at any crash, the
 * older records of a key are gone before its tombstone is.
 */
export class Compaction {
  readonly #settings: Settings;
  readonly #writer: Writer;
  readonly #reader: Reader;
  readonly #task: Task;
  readonly #graceMs: number;
  readonly #memoryBytes: number;
  #table: KeyTable | undefined;
  /** One reading of the clock serves the whole call. */
  #nowMs = 0;

  constructor(
    settings: Settings,
    writer: Writer,
    reader: Reader,
    task: Task,
    options: CompactOptions,
  ) {
    this.#settings = settings;
    this.#writer = writer;
    this.#reader = reader;
    this.#task = task;
    ({ tombstoneGraceMs: this.#graceMs, memoryBytes: this.#memoryBytes } =
      compactLimitsOf(options));
  }

  async run(): Promise<CompactReport> {
    const writer = this.#writer;
    await writer.seal();
    this.#nowMs = Date.now();
    writer.catalog.active.noteTime(this.#nowMs);
    const redating = new Redating(writer);
    if (redating.isDue(this.#nowMs)) {
      await redating.run();
      // A reading from before the new dates would take them for ones that are yet to come.
      this.#nowMs = Date.now();
    }
    const { firstOffset, compactedOffset, active } = writer.catalog.manifest;
    const [begin, end] = [Math.max(firstOffset, compactedOffset), active.baseOffset];
    await writer.updates.apply((manifest) => writer.producers.changesToRemove(manifest, end));
    const facts = new SegmentFacts(this.#settings);
    const merger = new Merger(this.#settings, writer, facts);
    // With no grace, a tombstone goes whatever its time.
    const expiredAt = this.#graceMs === 0 ? Number.MAX_VALUE : this.#nowMs - this.#graceMs;
    const shareOf = (offset: number) => (end > begin ? (offset - begin) / (end - begin) : 1);
    let start = begin;
    do {
      const before = end > begin ? shareOf(start) : 0;
      const report = (share: number, upTo: number) =>
        this.#task.report(0.999 * (before + share * (shareOf(upTo) - before)));
      const keys = await this.#readKeys(start, end, (at) => report(KEYS_READ_SHARE, at));
      const pass = { ...keys, expiredAt };
      const stage = (from: number, to: number) => (offset: number) => {
        const done = (Math.min(offset, pass.stop) - firstOffset) / (pass.stop - firstOffset);
        report(from + (to - from) * done, pass.stop);
      };
      const survivors = await this.#measure(pass, facts, stage(KEYS_READ_SHARE, MEASURED_SHARE));
      // Merging alone is no reason to touch a log that has had no append since its last compaction.
      if (start < end || survivors.some((one) => one.recordCount < one.segment.recordCount)) {
        const source = (from: number, to: number) => this.#staying(pass, from, to);
        await merger.rewrite(survivors, source, stage(MEASURED_SHARE, 1));
      }
      await writer.updates.apply((manifest) =>
        pass.stop > manifest.compactedOffset ? { compactedOffset: pass.stop } : undefined,
      );
      start = pass.stop;
    } while (start < end);
    facts.save(writer.catalog.manifest.sealed);
    this.#reportTombstonesAhead(facts);
    this.#task.report(1);
    return merger.report;
  }

  #reportTombstonesAhead(facts: SegmentFacts): void {
    const { dir, onError } = this.#settings;
    const timeMs = this.#writer.catalog.manifest.sealed.reduce(
      (ms, segment) => Math.max(ms, facts.get(segment)?.lastDeletedAt ?? ms),
      Number.NEGATIVE_INFINITY,
    );
    if (!isFarAhead(timeMs, Date.now(), this.#graceMs)) return;
    const consequence =
      "It stays until then. If the clock is right, a tombstoneGraceMs of 0 removes it.";
    onError(aheadOfClock(`${dir} has a tombstone that was`, timeMs, consequence));
  }

  /** Fills a table with the keys from `start` on, and says where it had to stop. */
  async #readKeys(start: number, end: number, onOffset: (offset: number) => void) {
    const affected = new AffectedSegments(this.#writer, this.#task, start);
    let table: KeyTable | undefined;
    let stop = end;
    for await (const records of this.#runs(start, end)) {
      const newKeys: Buffer[] = [];
      for (const { key, offset } of records) {
        if (key === undefined) continue;
        table ??= await this.#emptyTable(end - offset);
        const { count } = table;
        if (!table.set(key, offset)) stop = offset;
        if (stop < end) break;
        if (table.count > count && affected.isLearning) newKeys.push(key);
      }
      if (newKeys.length > 0) await affected.learn(newKeys);
      if (stop < end) break;
      onOffset(records.at(-1)?.offset ?? start);
    }
    return { table, stop, affected };
  }

  async #emptyTable(offsetCount: number): Promise<KeyTable> {
    const { sealed } = this.#writer.catalog.manifest;
    const recordCount = sealed.reduce((sum, segment) => sum + segment.recordCount, 0);
    // The first run of keys is in hand, so it counts even if a trim has just taken it.
    this.#table ??= new KeyTable(
      this.#memoryBytes,
      Math.min(Math.max(1, recordCount), offsetCount),
    );
    await this.#table.clear(() => this.#task.pause());
    return this.#table;
  }

  /** What would be left of each segment. It reads only those that may lose a record. */
  async #measure(pass: Pass, facts: SegmentFacts, onOffset: (offset: number) => void) {
    const survivors: Survivor[] = [];
    for (const segment of this.#writer.catalog.manifest.sealed) {
      if (segment.baseOffset >= pass.stop) break;
      const mayBeSuperseded = pass.table !== undefined && pass.affected.isAffected(segment);
      const known = mayBeSuperseded ? undefined : facts.get(segment);
      const isSafe =
        known && known.deletedAt > pass.expiredAt && known.firstOffset >= this.#reader.firstOffset;
      survivors.push(
        isSafe ? untouched(segment, known.contentBytes) : await this.#sift(segment, pass, facts),
      );
      onOffset(segment.nextOffset);
    }
    return survivors;
  }

  async #sift(segment: SealedSegment, pass: Pass, facts: SegmentFacts): Promise<Survivor> {
    const found = noFacts();
    let [recordCount, removedCount, keptBytes] = [0, 0, 0];
    for await (const records of this.#runs(segment.baseOffset, segment.nextOffset)) {
      for (const record of records) {
        addToFacts(found, record);
        if (stays(pass, record)) {
          recordCount++;
          keptBytes += contentBytesOf(record) + FRAMING_BYTES_PER_RECORD;
        } else {
          removedCount++;
        }
      }
    }
    if (recordCount === segment.recordCount) {
      facts.set(segment, found);
      return untouched(segment, found.contentBytes);
    }
    const isCompressed = found.contentBytes > segment.sizeBytes;
    const allBytes = found.contentBytes + (recordCount + removedCount) * FRAMING_BYTES_PER_RECORD;
    const sizeBytes =
      keptBytes === 0 ? 0 : keptBytes * Math.min(MAX_REWRITTEN_RATIO, segment.sizeBytes / allBytes);
    return { segment, recordCount, removedCount, sizeBytes, isCompressed };
  }

  async *#staying(pass: Pass, from: number, to: number): AsyncGenerator<StoredRecord[]> {
    for await (const records of this.#runs(from, to))
      yield records.filter((one) => stays(pass, one));
  }

  /** What is left of `[from, to)` as trims go on, with a pause before each run. */
  async *#runs(from: number, to: number): AsyncGenerator<StoredRecord[]> {
    let cursor: Cursor = { offset: from };
    for (;;) {
      await this.#task.pause();
      if (cursor.offset < this.#reader.firstOffset) cursor = { offset: this.#reader.firstOffset };
      if (cursor.offset >= to) return;
      const segment = this.#writer.catalog.listingOf(cursor.offset) as SealedSegment;
      const records = this.#reader.forward(cursor, to, true);
      for (const record of records) {
        if (record.deletedAt !== undefined)
          record.deletedAt = deletedAtOf(record.deletedAt, segment, this.#nowMs);
      }
      yield records;
    }
  }
}

function stays({ stop, table, expiredAt }: Pass, record: StoredRecord): boolean {
  const { offset, key, deletedAt = Infinity } = record;
  if (key === undefined || offset >= stop) return true;
  return deletedAt > expiredAt && (table === undefined || table.get(key) <= offset);
}

function untouched(segment: SealedSegment, contentBytes: number): Survivor {
  const { recordCount, sizeBytes } = segment;
  const isCompressed = contentBytes > sizeBytes;
  return {
    segment,
    recordCount,
    removedCount: 0,
    sizeBytes: sizeBytes - EMPTY_SEGMENT_BYTES,
    isCompressed,
  };
}
