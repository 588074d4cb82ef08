import { isLogError, LogError } from "@log/errors";
import type { SegmentReader, StoredRecord, Summary, TextRecord } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { missingSegment } from "../directory/inventory.js";
import type { Frontier } from "../frontier.js";
import type { KeyFollowers } from "../keys/key-followers.js";
import { closed, outOfRange } from "../support/errors.js";
import type { TimeSlice } from "../support/time-slice.js";

/** Where a scan stands. The position only saves a look-up, and holds for one segment's file. */
export interface Cursor {
  offset: number;
  segmentId?: number;
  position?: number | undefined;
  /** Has values given as strings. Otherwise they are all bytes. */
  asText?: boolean | undefined;
  /** Makes the next run a short one. */
  maxBytes?: number | undefined;
  /** In reverse: the starts of runs that were passed on the way to a later one, highest last. */
  passed?: Cursor[] | undefined;
  /** In reverse: how much of the store to step back by, which is less where it expands much. */
  strideBytes?: number;
}

const MIN_STRIDE_BYTES = 1024;
const MAX_STRIDE_BYTES = 128 * 1024;

const NONE: StoredRecord[] = [];

/**
 * Reads across segments. Every step is synchronous and starts from an offset, so it does not
 * matter what rolled, was trimmed or was compacted since the last.
 */
export class Reader {
  readonly frontier: Frontier;
  readonly slice: TimeSlice;
  isClosed = false;
  /** Made by the first follower of a key. */
  keyFollowers: KeyFollowers | undefined;
  readonly #place: Place;

  constructor(place: Place, frontier: Frontier) {
    this.#place = place;
    this.frontier = frontier;
    this.slice = frontier.slice;
  }

  get firstOffset(): number {
    return this.frontier.catalog.manifest.firstOffset;
  }

  checkOpen(): void {
    if (this.isClosed) throw closed(`The log in ${this.#place.dir}`);
  }

  /** Throws unless the handle is open and `offset` is in the log. */
  check(offset: number): void {
    this.checkOpen();
    const { nextOffset } = this.frontier;
    if (offset < this.firstOffset || offset >= nextOffset) {
      throw outOfRange(offset, this.firstOffset, nextOffset);
    }
  }

  /** Takes in all that the writer has flushed, in slices. */
  async catchUp(): Promise<void> {
    this.checkOpen();
    for (let hasMore = true; hasMore; ) {
      hasMore = this.frontier.refresh();
      const pause = hasMore ? this.slice.turn("chore") : this.slice.pause("chore");
      if (pause === undefined) continue;
      await pause;
      this.checkOpen();
    }
  }

  /** Does a piece of the work that must come before reading `offset`. False if there is none. */
  catchUpTo(offset: number): boolean {
    this.checkOpen();
    this.frontier.reloadManifest();
    if (offset >= this.frontier.nextOffset && this.frontier.refresh()) return true;
    return this.segmentOf(offset).prepare(offset);
  }

  read(offset: number): StoredRecord {
    this.checkOpen();
    this.frontier.reloadManifest();
    while (offset >= this.frontier.nextOffset && this.frontier.refresh());
    const record = this.segmentOf(offset).read(offset);
    if (record !== undefined) return record;
    throw new LogError(
      "LOG_COMPACTED",
      `Offset ${offset} has no record: it was compacted away, skipped, or lost to a repair. Iterate to step over such gaps.`,
    );
  }

  /** Moves `cursor` up towards `to`, and gives the records it passed: perhaps none. */
  forward(cursor: Cursor, to: number): TextRecord[] {
    const { offset, maxBytes } = cursor;
    const segment = this.segmentOf(offset);
    const position = cursor.segmentId === segment.id ? cursor.position : undefined;
    if (position === undefined && offset > segment.baseOffset && segment.prepare(offset))
      return NONE;
    const end = Math.min(to, segment.nextOffset);
    const options = { position, maxBytes };
    const run = cursor.asText
      ? segment.scanText(offset, end, options)
      : segment.scan(offset, end, options);
    cursor.offset = run.nextOffset;
    cursor.segmentId = segment.id;
    cursor.position = run.position;
    return run.records;
  }

  /** Moves `cursor` down towards `from`, and gives the records it passed, highest first. */
  backward(cursor: Cursor, from: number): TextRecord[] {
    const to = cursor.offset;
    const segment = this.segmentOf(to - 1);
    const lowest = Math.max(from, segment.baseOffset, this.firstOffset);
    const { strideBytes = MAX_STRIDE_BYTES } = cursor;
    cursor.passed ??= [];
    let start = cursor.passed.pop();
    if (start === undefined || start.offset < lowest) {
      if (segment.prepare(to)) return NONE;
      start = {
        offset: segment.startOfLastRun(
          lowest,
          to,
          Math.min(cursor.maxBytes ?? strideBytes, strideBytes),
        ),
      };
    }
    const part = { ...start, maxBytes: cursor.maxBytes, asText: cursor.asText };
    const first = this.forward(part, to);
    const records = part.offset < to ? first.concat(this.forward(part, to)) : first;
    if (part.offset < to) {
      // The stretch expands to more than two runs. Its end comes first, and these are read again.
      cursor.passed.push(start, part);
      cursor.strideBytes = Math.max(MIN_STRIDE_BYTES, strideBytes / 2);
      return NONE;
    }
    if (records === first) cursor.strideBytes = Math.min(MAX_STRIDE_BYTES, strideBytes * 1.25);
    cursor.offset = start.offset;
    return records.reverse();
  }

  async offsetAt(timeMs: number): Promise<number> {
    await this.catchUp();
    for (let from = 0; ; await this.slice.turn()) {
      this.checkOpen();
      this.frontier.reloadManifest();
      const { nextOffset, catalog } = this.frontier;
      from = Math.max(from, this.firstOffset);
      const isCandidate = (one: Summary) =>
        one.nextOffset > from && one.recordCount > 0 && one.maxTimestamp >= timeMs;
      const { active, manifest } = catalog;
      const candidate =
        manifest.sealed.find(isCandidate) ?? (isCandidate(active.summary) ? active : undefined);
      from = Math.max(from, candidate?.baseOffset ?? nextOffset);
      if (from >= nextOffset) return nextOffset;

      const segment = this.segmentOf(from);
      if (segment.prepare(segment.nextOffset - 1)) continue;
      from = Math.max(from, segment.searchTime(timeMs));
      if (from >= Math.min(nextOffset, segment.nextOffset)) continue;
      // The first record that is late enough may have been trimmed, and then this takes more runs.
      const run = segment.scan(from, Math.min(nextOffset, segment.nextOffset));
      const found = run.records.find(({ timestamp }) => timestamp >= timeMs);
      if (found !== undefined) return found.offset;
      from = run.nextOffset;
    }
  }

  /** Throws unless `offset` is in the log. The segment may be closed by the next `await`. */
  segmentOf(offset: number): SegmentReader {
    const { catalog } = this.frontier;
    for (;;) {
      this.check(offset);
      try {
        return catalog.segmentOf(offset);
      } catch (error) {
        // A store that is missing or foreign is no damage if the whole directory is.
        this.frontier.checkPlace();
        if (!isLogError(error, "LOG_NOT_FOUND")) throw error;
      }
      // A writer in another process may have trimmed or compacted it since we last looked.
      const { manifest } = catalog;
      this.frontier.refresh();
      if (catalog.manifest === manifest)
        throw missingSegment(this.#place, catalog.listingOf(offset));
    }
  }
}
