import { isLogError, LogError } from "@log/errors";
import { Pacer } from "@log/fs";
import type { SegmentReader, StoredRecord } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { missingSegment } from "../directory/inventory.js";
import type { Frontier } from "../frontier.js";
import { closed, outOfRange } from "../support/errors.js";

/** Where a scan stands. The position only saves a look-up, and holds for one segment's file. */
export interface Cursor {
  offset: number;
  segmentId?: number;
  position?: number;
}

const NONE: StoredRecord[] = [];

/**
 * Reads across segments. Every step is synchronous and starts from an offset, so it does not
 * matter what rolled, was trimmed or was compacted since the last.
 */
export class Reader {
  readonly frontier: Frontier;
  readonly pacer = new Pacer();
  isClosed = false;
  readonly #place: Place;

  constructor(place: Place, frontier: Frontier) {
    this.#place = place;
    this.frontier = frontier;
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
      const pause = this.pacer.pause();
      if (pause === undefined) continue;
      await pause;
      this.checkOpen();
    }
  }

  /** Does a slice of the work that must come before reading `offset`. False if there is none. */
  prepare(offset: number): boolean {
    this.checkOpen();
    this.frontier.glance();
    if (offset >= this.frontier.nextOffset && this.frontier.refresh()) return true;
    return this.#segmentOf(offset).prepare(offset);
  }

  read(offset: number): StoredRecord {
    this.checkOpen();
    this.frontier.glance();
    while (offset >= this.frontier.nextOffset && this.frontier.refresh());
    const record = this.#segmentOf(offset).read(offset);
    if (record !== undefined) return record;
    throw new LogError(
      "LOG_COMPACTED",
      `Offset ${offset} has no record: it was compacted away, skipped, or lost to a repair. Iterate to step over such gaps.`,
    );
  }

  /** Moves `cursor` up towards `to`, and gives the records it passed: perhaps none. */
  forward(cursor: Cursor, to: number, isCopy = false): StoredRecord[] {
    const { offset } = cursor;
    const segment = this.#segmentOf(offset);
    const position = cursor.segmentId === segment.id ? cursor.position : undefined;
    if (position === undefined && offset > segment.baseOffset && segment.prepare(offset))
      return NONE;
    const run = segment.scan(offset, Math.min(to, segment.nextOffset), { position, isCopy });
    cursor.offset = run.nextOffset;
    cursor.segmentId = segment.id;
    cursor.position = run.position;
    return run.records;
  }

  /** Moves `cursor` down towards `from`, and gives the records it passed, highest first. */
  backward(cursor: Cursor, from: number): StoredRecord[] {
    const to = cursor.offset;
    const segment = this.#segmentOf(to - 1);
    if (segment.prepare(to - 1)) return NONE;
    let start = segment.startOfLastRun(Math.max(from, segment.baseOffset, this.firstOffset), to);
    for (;;) {
      const part: Cursor = { offset: start };
      const first = this.forward(part, to);
      const records = part.offset < to ? first.concat(this.forward(part, to)) : first;
      if (part.offset >= to) {
        cursor.offset = start;
        return records.reverse();
      }
      // They expand to more than two runs. Try again with as many offsets as one run covered.
      start = Math.max(part.offset, to - Math.ceil((part.offset - start) / 2));
    }
  }

  async offsetAt(timeMs: number): Promise<number> {
    await this.catchUp();
    for (let from = 0; ; await this.pacer.pause()) {
      this.checkOpen();
      this.frontier.glance();
      const { nextOffset, catalog } = this.frontier;
      from = Math.max(from, this.firstOffset);
      const candidate = catalog
        .describe()
        .find((s) => s.nextOffset > from && s.recordCount > 0 && s.maxTimestamp >= timeMs);
      from = Math.max(from, candidate?.baseOffset ?? nextOffset);
      if (from >= nextOffset) return nextOffset;

      const segment = this.#segmentOf(from);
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

  #segmentOf(offset: number): SegmentReader {
    const { catalog } = this.frontier;
    for (;;) {
      this.check(offset);
      try {
        return catalog.segmentOf(offset);
      } catch (error) {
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
