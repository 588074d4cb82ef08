import { type BorrowedRecord, EMPTY_SEGMENT_BYTES, type StoredRecord } from "@log/segment";
import { compactLimitsOf, type Settings } from "../arguments/settings.js";
import type { SealedSegment } from "../directory/manifest.js";
import type { Reader } from "../read/reader.js";
import { Sweep } from "../read/sweep.js";
import type { Task } from "../support/task.js";
import type { CompactOptions, CompactReport } from "../types.js";
import type { Writer } from "../write/writer.js";
import { AffectedSegments } from "./affected-segments.js";
import { KeyTable } from "./key-table.js";
import type { Survivor } from "./merge-plan.js";
import { Merger } from "./merger.js";
import { addToFacts, noFacts, SegmentFacts } from "./segment-facts.js";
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
    const sweep = new Sweep(this.#reader, start);
    const { record } = sweep;
    while (stop === end && (await this.#loadRun(sweep, end))) {
      const newKeys: Buffer[] = [];
      while (stop === end && sweep.next()) {
        if (!record.hasKey) continue;
        const { offset, bytes, keyStart, keyEnd } = record;
        table ??= await this.#emptyTable(end - offset);
        const { count } = table;
        if (!table.set(bytes, offset, keyStart, keyEnd)) stop = offset;
        // These are views of the run, and are used before the next is loaded.
        if (table.count > count && affected.isLearning)
          newKeys.push(bytes.subarray(keyStart, keyEnd));
      }
      if (newKeys.length > 0) await affected.learn(newKeys);
      if (stop === end) onOffset(sweep.offset);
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
    const sweep = new Sweep(this.#reader, segment.baseOffset);
    const { record } = sweep;
    while (await this.#loadRun(sweep, segment.nextOffset)) {
      while (sweep.next()) {
        const { offset, contentBytes } = record;
        const deletedAt = this.#deletedAtOf(record, segment);
        addToFacts(found, offset, deletedAt, contentBytes);
        if (stays(pass, record, deletedAt)) {
          recordCount++;
          keptBytes += contentBytes + FRAMING_BYTES_PER_RECORD;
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

  /** Makes records only of those that stay. */
  async *#staying(pass: Pass, from: number, to: number): AsyncGenerator<StoredRecord[]> {
    const sweep = new Sweep(this.#reader, from);
    const { record } = sweep;
    for (
      let segment = await this.#loadRun(sweep, to);
      segment;
      segment = await this.#loadRun(sweep, to)
    ) {
      const records: StoredRecord[] = [];
      while (sweep.next()) {
        const deletedAt = this.#deletedAtOf(record, segment);
        if (!stays(pass, record, deletedAt)) continue;
        const copy = record.copy();
        const { producer } = record;
        if (deletedAt !== undefined) copy.deletedAt = deletedAt;
        if (producer !== undefined) copy.producer = producer;
        records.push(copy);
      }
      yield records;
    }
  }

  /** Pauses, then loads the next run that trims have left below `to`, if any, and gives its segment. */
  async #loadRun(sweep: Sweep, to: number): Promise<SealedSegment | undefined> {
    await this.#task.pause();
    const { firstOffset } = this.#reader;
    if (sweep.offset < firstOffset) sweep.moveTo(firstOffset);
    if (sweep.offset >= to) return undefined;
    const segment = this.#writer.catalog.listingOf(sweep.offset) as SealedSegment;
    sweep.load(to);
    return segment;
  }

  #deletedAtOf({ deletedAt }: BorrowedRecord, segment: SealedSegment): number | undefined {
    return deletedAt === undefined ? undefined : deletedAtOf(deletedAt, segment, this.#nowMs);
  }
}

function stays({ stop, table, expiredAt }: Pass, record: BorrowedRecord, deletedAt = Infinity) {
  const { offset, bytes, keyStart, keyEnd } = record;
  if (!record.hasKey || offset >= stop) return true;
  return (
    deletedAt > expiredAt && (table === undefined || table.get(bytes, keyStart, keyEnd) <= offset)
  );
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
