import type { StoreReader } from "@log/store";
import { asBlock, maxTimestampOf, nextOffsetOf, recordCountOf } from "./block.js";
import { damaged } from "./damaged.js";
import type { Summary } from "./types.js";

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
  const nowMs = Date.now();
  return {
    nextOffset: nextOffsetOf(block),
    recordCount: recordCountOf(block),
    maxTimestamp: maxTimestampOf(block),
    firstWrittenAt: noted.recordCount === 0 ? nowMs : noted.firstWrittenAt,
    lastWrittenAt: nowMs,
  };
}
