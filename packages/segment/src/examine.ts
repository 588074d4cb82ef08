import { isLogError } from "@log/errors";
import { type FileSystem, Pacer } from "@log/fs";
import { type Entry, FIRST_POSITION, survey } from "@log/store";
import { asBlock, firstOffsetOf, isCompressed, nextOffsetOf } from "./block.js";
import { BlockReader } from "./block-reader.js";
import { decodeNote, isSound, timesAfterWrite } from "./summary.js";
import type { StoredRecord, Summary } from "./types.js";

const NEVER_WRITTEN = { recordCount: 0, firstWrittenAt: 0, lastWrittenAt: 0 };

export interface ExamineOptions {
  fs?: FileSystem;
  baseOffset?: number;
  /** The segment's id, if known from elsewhere. It unlocks a file whose header is damaged. */
  id?: number | undefined;
  /** For a finished segment, what its writer said of it. */
  sealed?: (Summary & { sizeBytes: number }) | undefined;
  /** Is given every intact record in order, ready to be copied, and how far into the file they end. */
  onRecords?: (records: StoredRecord[], position: number) => void;
}

/** A stretch of a store that cannot be read. */
export interface SegmentDamage {
  position: number;
  endPosition: number;
  /** The offsets that may have been there; `to` is exclusive, and absent when it is unknown. */
  lost?: { from: number; to?: number };
}

export interface Examination {
  id: number;
  /** The count and timestamp are of the intact records. */
  summary: Summary;
  sizeBytes: number;
  /** An unfinished write after `sizeBytes`, which the next writer cuts. It is not damage. */
  tornBytes: number;
  /** How far its header says that it was synced. */
  markedOffset: number;
  /** Whether any of its blocks is. */
  isCompressed: boolean;
  damage: SegmentDamage[];
}

/** Decodes every record of `<path>.store`, through any damage. Changes nothing, decides nothing. */
export async function examine(path: string, options: ExamineOptions = {}): Promise<Examination> {
  const { fs, id, sealed, baseOffset = 0 } = options;
  const examiner = new Examiner(`${path}.store`, baseOffset);
  const pacer = new Pacer();
  let noted: Summary | undefined = sealed;
  const found = { id: 0, sizeBytes: 0, tornBytes: 0, markedOffset: baseOffset };
  for (const finding of survey(`${path}.store`, { fs, id, sizeBytes: sealed?.sizeBytes })) {
    if (finding.kind === "header") {
      found.id = finding.id;
      let marked = finding.note && decodeNote(finding.note, baseOffset);
      if (marked !== undefined && !isSound(marked)) {
        examiner.addDamage(0, FIRST_POSITION);
        marked = undefined;
      }
      found.markedOffset = marked?.nextOffset ?? baseOffset;
      noted ??= marked;
    } else if (finding.kind === "damage") {
      examiner.addDamage(finding.position, finding.endPosition);
    } else if (finding.kind === "end") {
      found.sizeBytes = finding.sizeBytes;
      found.tornBytes = finding.tornBytes;
    } else {
      for (const entry of finding.entries) {
        const records = examiner.decode(entry);
        if (records.length > 0) options.onRecords?.(records, entry.nextPosition);
        const pause = records.length > 1 ? pacer.pause() : undefined;
        if (pause !== undefined) await pause;
      }
    }
    await pacer.pause();
  }
  return { ...found, ...examiner.finish(noted, found.sizeBytes, sealed !== undefined) };
}

/** Works out which offsets lie between the intact blocks on either side of each damage. */
class Examiner {
  readonly #path: string;
  readonly #blocks: BlockReader;
  readonly #damage: SegmentDamage[] = [];
  /** Damage that no intact block has followed yet. */
  #open: SegmentDamage | undefined;
  #nextOffset: number;
  #recordCount = 0;
  #isCompressed = false;
  #maxTimestamp = Number.NEGATIVE_INFINITY;

  constructor(path: string, baseOffset: number) {
    this.#path = path;
    this.#blocks = new BlockReader(path);
    this.#nextOffset = baseOffset;
  }

  addDamage(position: number, endPosition: number): void {
    if (position < FIRST_POSITION) {
      this.#damage.push({ position, endPosition });
    } else if (this.#open === undefined) {
      this.#open = { position, endPosition };
      this.#damage.push(this.#open);
    } else {
      this.#open.endPosition = endPosition;
    }
  }

  /** The records of `entry`; none if it turns out to be damage. */
  decode(entry: Entry): StoredRecord[] {
    const records = this.#tryDecode(entry);
    if (records === undefined) {
      this.addDamage(entry.position, entry.nextPosition);
      return [];
    }
    this.#closeDamage(firstOffsetOf(entry));
    this.#nextOffset = nextOffsetOf(entry);
    this.#recordCount += records.length;
    this.#isCompressed ||= isCompressed(entry);
    for (const { timestamp } of records)
      this.#maxTimestamp = Math.max(this.#maxTimestamp, timestamp);
    return records;
  }

  finish(noted: Summary | undefined, sizeBytes: number, isSealed: boolean) {
    const intactEnd = this.#nextOffset;
    const notedEnd = noted?.nextOffset ?? intactEnd;
    // Damage at the very end took an unknown number of offsets, unless a note covers it.
    if (this.#open !== undefined && !isSealed && notedEnd <= intactEnd) {
      if (this.#open.position < sizeBytes) this.#open.lost = { from: intactEnd };
    } else {
      this.#closeDamage(notedEnd);
    }
    const nowMs = Date.now();
    const times =
      noted === undefined || notedEnd < intactEnd
        ? timesAfterWrite(noted ?? NEVER_WRITTEN, nowMs)
        : { firstWrittenAt: noted.firstWrittenAt || nowMs, lastWrittenAt: noted.lastWrittenAt };
    const summary: Summary = {
      nextOffset: Math.max(intactEnd, notedEnd),
      recordCount: this.#recordCount,
      maxTimestamp: this.#recordCount === 0 ? 0 : this.#maxTimestamp,
      ...times,
    };
    return { summary, isCompressed: this.#isCompressed, damage: this.#damage };
  }

  #tryDecode(entry: Entry): StoredRecord[] | undefined {
    const records: StoredRecord[] = [];
    try {
      if (firstOffsetOf(asBlock(entry, this.#path)) < this.#nextOffset) return undefined;
      this.#blocks.decode(entry, 0, Number.POSITIVE_INFINITY, records, true);
    } catch (error) {
      if (isLogError(error, "LOG_CORRUPT")) return undefined;
      throw error;
    }
    return records;
  }

  #closeDamage(to: number): void {
    if (this.#open !== undefined && to > this.#nextOffset) {
      this.#open.lost = { from: this.#nextOffset, to };
    }
    this.#open = undefined;
  }
}
