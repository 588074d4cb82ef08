import type { StoreReader } from "@log/store";
import { asBlock, maxTimestampOf, nextOffsetOf, recordCountOf } from "./block.js";
import { damaged } from "./damaged.js";
import type { Summary } from "./types.js";

/** A clock that goes back by no more than this is taken to stand still. */
const CLOCK_SLACK_MS = 1000;

// The note that a segment leaves with its store's mark: two u64s, then three f64s.

export function encodeNote(summary: Summary): Buffer {
  const note = Buffer.alloc(40);
  note.writeBigUInt64LE(BigInt(summary.nextOffset), 0);
  note.writeBigUInt64LE(BigInt(summary.recordCount), 8);
  note.writeDoubleLE(summary.maxTimestamp, 16);
  note.writeDoubleLE(summary.firstWrittenAt, 24);
  note.writeDoubleLE(summary.lastWrittenAt, 32);
  return note;
}

/** A new store's note is all zeros, which reads as an empty segment. */
export function decodeNote(note: Buffer, baseOffset: number): Summary {
  return {
    nextOffset: Math.max(baseOffset, Number(note.readBigUInt64LE(0))),
    recordCount: Number(note.readBigUInt64LE(8)),
    maxTimestamp: note.readDoubleLE(16),
    firstWrittenAt: note.readDoubleLE(24),
    lastWrittenAt: note.readDoubleLE(32),
  };
}

/**
 * The times of a segment once it has been written to at `nowMs`, when the clock has read `latestMs`
 * before. If it has been set back since, `firstWrittenAt` keeps that time and so is the later one.
 */
export function timesAfterWrite(
  before: Pick<Summary, "recordCount" | "firstWrittenAt" | "lastWrittenAt">,
  nowMs: number,
  latestMs = Number.NEGATIVE_INFINITY,
) {
  const { recordCount, firstWrittenAt, lastWrittenAt } = before;
  const writtenMs = recordCount === 0 ? nowMs : Math.max(firstWrittenAt, lastWrittenAt);
  const knownMs = Math.max(latestMs, writtenMs);
  if (nowMs < knownMs - CLOCK_SLACK_MS) return { firstWrittenAt: knownMs, lastWrittenAt: nowMs };
  return {
    firstWrittenAt: recordCount === 0 ? nowMs : firstWrittenAt,
    lastWrittenAt: Math.max(nowMs, knownMs),
  };
}

export function isSound(summary: Summary): boolean {
  return Object.values(summary).every(Number.isSafeInteger);
}

/** Sums up the part of a store that its mark covers. */
function notedIn(store: StoreReader, baseOffset: number): Summary {
  const noted = decodeNote(store.note, baseOffset);
  if (isSound(noted)) return noted;
  throw damaged(store.path, 0, baseOffset);
}

/** Sums up what is in a store's file, from its note and its last block. */
export function summarize(store: StoreReader, baseOffset: number): Summary {
  const noted = notedIn(store, baseOffset);
  if (store.lastPosition === undefined) return noted;
  const entry = store.borrow(store.lastPosition);
  if (entry === undefined) throw damaged(store.path, store.lastPosition, noted.nextOffset);
  const block = asBlock(entry, store.path);
  if (nextOffsetOf(block) <= noted.nextOffset) return noted;
  // When these were written is not on record. Taking them for new deletes nothing early.
  return {
    nextOffset: nextOffsetOf(block),
    recordCount: recordCountOf(block),
    maxTimestamp: maxTimestampOf(block),
    ...timesAfterWrite(noted, Date.now()),
  };
}
