import { isLogError } from "@log/errors";
import type { StoredRecord } from "@log/segment";
import { optionalInteger } from "../arguments/checks.js";
import type { Settings } from "../arguments/settings.js";
import { type SealedSegment, totalBytes } from "../directory/manifest.js";
import type { Cursor, Reader } from "../read/reader.js";
import type { Task } from "../support/task.js";
import type { CompactOptions, CompactReport } from "../types.js";
import { segmentOptions } from "../write/segments.js";
import type { Writer } from "../write/writer.js";
import { KeyTable } from "./key-table.js";
import { canJoin, needsRewrite, type Survivor, sumOf } from "./merge-plan.js";
import { writeReplacement } from "./rewrite.js";
import { cleanUp } from "./trim.js";

const MiB = 1024 * 1024;
const DAY_MS = 24 * 60 * 60 * 1000;
const FRAMING_BYTES_PER_RECORD = 6;
/** Of the time that a pass takes, about how much goes to reading keys. */
const READING_SHARE = 0.3;

/**
 * One call of `compact`. A pass reads keys into the table until that is full, then rewrites the
 * segments up to there without the records that the table knows to be superseded.
 *
 * Segments are replaced oldest first, each in a commit of its own. So at any crash, the older
 * records of a key are gone before its tombstone is.
 */
export class Compaction {
  readonly #settings: Settings;
  readonly #writer: Writer;
  readonly #reader: Reader;
  readonly #task: Task;
  readonly #graceMs: number;
  readonly #memoryBytes: number;
  readonly #report: CompactReport = { removedRecords: 0, freedBytes: 0 };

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
    this.#graceMs = optionalInteger("tombstoneGraceMs", options.tombstoneGraceMs) ?? DAY_MS;
    this.#memoryBytes =
      optionalInteger("memoryBytes", options.memoryBytes, 1024, 1024 * MiB) ?? 32 * MiB;
  }

  async run(): Promise<CompactReport> {
    await this.#writer.seal();
    const { firstOffset, compactedOffset, sealed, active } = this.#writer.catalog.manifest;
    const [begin, end] = [Math.max(firstOffset, compactedOffset), active.baseOffset];
    const recordCount = sealed.reduce((sum, segment) => sum + segment.recordCount, 0);
    const table = new KeyTable(this.#memoryBytes, Math.min(recordCount, Math.max(0, end - begin)));
    const expiredAt = Date.now() - this.#graceMs;
    const shareOf = (offset: number) => (end > begin ? (offset - begin) / (end - begin) : 1);
    let start = begin;
    do {
      const before = end > begin ? shareOf(start) : 0;
      const report = (share: number, upTo: number) =>
        this.#task.report(0.999 * (before + share * (shareOf(upTo) - before)));
      const stop = await this.#readKeys(table, start, end, (at) => report(READING_SHARE, at));
      const stays = ({ offset, key, deletedAt = Infinity }: StoredRecord) =>
        key === undefined || offset >= stop || (table.get(key) <= offset && deletedAt > expiredAt);
      await this.#sweep(stop, stays, (swept) =>
        report(READING_SHARE + (1 - READING_SHARE) * swept, stop),
      );
      await this.#writer.commits.apply((manifest) =>
        stop > manifest.compactedOffset ? { compactedOffset: stop } : undefined,
      );
      start = stop;
    } while (start < end);
    this.#task.report(1);
    return this.#report;
  }

  /** Fills `table` from `start` on, and returns the offset at which it had to stop. */
  async #readKeys(table: KeyTable, start: number, end: number, onOffset: (at: number) => void) {
    await table.clear(() => this.#task.pause());
    for await (const records of this.#runs(start, end)) {
      for (const { key, offset } of records) {
        if (key !== undefined && !table.set(key, offset)) return offset;
      }
      onOffset(records.at(-1)?.offset ?? start);
    }
    return end;
  }

  async #sweep(stop: number, stays: Filter, onShare: (share: number) => void): Promise<void> {
    const segments = this.#writer.catalog.manifest.sealed.filter((one) => one.baseOffset < stop);
    const allBytes = totalBytes(segments);
    let sweptBytes = 0;
    let group: Survivor[] = [];
    for (const segment of segments) {
      const survivor = await this.#measure(segment, stays);
      if (!canJoin(group, survivor, this.#settings)) {
        await this.#replace(group, stays);
        group = [];
      }
      group.push(survivor);
      onShare(sweptBytes / allBytes);
      sweptBytes += segment.sizeBytes;
    }
    await this.#replace(group, stays);
  }

  async #measure(segment: SealedSegment, stays: Filter): Promise<Survivor> {
    let [recordCount, removedCount, rawBytes, allBytes] = [0, 0, 0, 0];
    for await (const records of this.#runs(segment.baseOffset, segment.nextOffset)) {
      for (const record of records) {
        const size =
          (record.key?.length ?? 0) + (record.value?.length ?? 0) + FRAMING_BYTES_PER_RECORD;
        allBytes += size;
        if (stays(record)) {
          recordCount++;
          rawBytes += size;
        } else {
          removedCount++;
        }
      }
    }
    const contentBytes = allBytes - (recordCount + removedCount) * FRAMING_BYTES_PER_RECORD;
    const isCompressed = contentBytes > segment.sizeBytes;
    const sizeBytes = isCompressed ? (rawBytes * segment.sizeBytes) / allBytes : rawBytes;
    return { segment, recordCount, removedCount, sizeBytes, isCompressed };
  }

  /** Puts one segment, with the records that stay, in the place of those in `group`. */
  async #replace(group: Survivor[], stays: Filter): Promise<void> {
    if (!needsRewrite(group)) return;
    const writer = this.#writer;
    const inputs = group.map(({ segment }) => segment);
    const output = await this.#write(group, stays).catch((error: unknown) => {
      if (isLogError(error, "LOG_FAILED")) writer.fail(error);
      throw error;
    });
    let dropped: SealedSegment[] | undefined;
    try {
      dropped = await writer.commits.apply(({ sealed }) => {
        // A trim may have taken the first of the inputs meanwhile, or all of them.
        const at = sealed.findIndex((segment) => inputs.includes(segment));
        if (at < 0) return undefined;
        const count = inputs.length - inputs.indexOf(sealed[at] as SealedSegment);
        return { sealed: sealed.toSpliced(at, count, output) };
      });
    } finally {
      if (dropped === undefined) await writer.commits.discard(output);
    }
    if (dropped === undefined) return;
    this.#report.removedRecords += sumOf(group, "removedCount");
    this.#report.freedBytes += totalBytes(inputs) - output.sizeBytes;
    await cleanUp(this.#settings.dir, writer, "compaction", dropped, output.sizeBytes);
  }

  #write(group: Survivor[], stays: Filter): Promise<SealedSegment> {
    const { baseOffset } = (group[0] as Survivor).segment;
    const { nextOffset } = (group.at(-1) as Survivor).segment;
    const kept = group.filter(({ recordCount }) => recordCount > 0);
    const aged = (kept.length > 0 ? kept : group).map(({ segment }) => segment);
    const heritage = {
      nextOffset,
      firstWrittenAt: aged.reduce((ms, one) => Math.min(ms, one.firstWrittenAt), Infinity),
      lastWrittenAt: aged.reduce((ms, one) => Math.max(ms, one.lastWrittenAt), -Infinity),
    };
    const name = { baseOffset, generation: this.#writer.catalog.manifest.revision + 1 };
    const options = segmentOptions(this.#settings, name);
    // Compacting must not grow a log, though this handle may have been opened with no compression.
    if (group.some(({ isCompressed }) => isCompressed)) options.compression ??= "deflate";
    options.bufferBytes = 256 * 1024;
    return writeReplacement(this.#settings, name, options, heritage, async (segment) => {
      for await (const records of this.#runs(baseOffset, nextOffset)) {
        segment.append(records.filter(stays));
      }
    });
  }

  /** What is left of `[from, to)` as trims go on, with a pause after each run. */
  async *#runs(from: number, to: number): AsyncGenerator<StoredRecord[]> {
    let cursor: Cursor = { offset: from };
    for (;;) {
      await this.#task.pause();
      if (cursor.offset < this.#reader.firstOffset) cursor = { offset: this.#reader.firstOffset };
      if (cursor.offset >= to) return;
      yield this.#reader.forward(cursor, to, true);
    }
  }
}

type Filter = (record: StoredRecord) => boolean;
