import { EntryCursor, type StoreReader } from "@log/store";
import { asBlock, firstOffsetOf, malformed, nextOffsetOf } from "./block.js";
import { BlockReader } from "./block-reader.js";
import type { BorrowedRecord } from "./types.js";

/** A run of compressed blocks ends once it has expanded to this many times the size asked for. */
const MAX_EXPANSION = 8;

/** @internal */
export interface RunRange {
  readonly baseOffset: number;
  readonly from: number;
  readonly to: number;
  readonly position: number;
  readonly maxBytes: number;
}

/**
 * Walks the records of a run and makes no objects for them. `SegmentReader.load` gives it a run,
 * which is a checked copy: the walk can go on whatever becomes of the segment.
 */
export class RecordCursor {
  /** Once `next` has returned false, these two are as in a `Run`. */
  nextOffset = 0;
  position = 0;
  /** @internal */
  readonly entries: EntryCursor;
  /** @internal */
  readonly block = new BlockReader("");
  #from = 0;
  #to = 0;
  /** Of the last block. The next may not start below it. */
  #endOffset = 0;
  #storeBytes = 0;
  #rawBytesLeft = 0;
  #isOver = true;

  /** By default each run overwrites the last. */
  constructor({ reusesMemory = true } = {}) {
    this.entries = new EntryCursor({ reusesMemory });
  }

  /** Always the same object. */
  get record(): BorrowedRecord {
    return this.block;
  }

  /** Moves to the next record, or at first to the first. False at the end of the run. */
  next(): boolean {
    return this.block.next() || this.#nextBlock();
  }

  /** @internal Stands before the records of the entries that are loaded next. */
  begin(store: StoreReader, { baseOffset, from, to, position, maxBytes }: RunRange): void {
    this.block.leave();
    this.block.path = store.path;
    this.nextOffset = from;
    this.position = position;
    this.#from = from;
    this.#to = to;
    this.#endOffset = baseOffset;
    this.#storeBytes = store.sizeBytes;
    this.#rawBytesLeft = MAX_EXPANSION * maxBytes;
    this.#isOver = false;
  }

  #nextBlock(): boolean {
    const { block, entries } = this;
    const to = this.#to;
    while (!this.#isOver && entries.next()) {
      const firstOffset = firstOffsetOf(asBlock(entries, block.path));
      if (firstOffset < this.#endOffset) throw malformed(entries, block.path);
      const endOffset = nextOffsetOf(entries);
      this.#endOffset = endOffset;
      this.nextOffset = Math.max(this.#from, Math.min(to, endOffset));
      if (endOffset <= to) this.position = entries.nextPosition;
      if (firstOffset < to) this.#rawBytesLeft -= block.enter(entries, to);
      this.#isOver = this.nextOffset === to || this.#rawBytesLeft < 0;
      while (block.next()) if (block.offset >= this.#from) return true;
    }
    if (!this.#isOver && this.position === this.#storeBytes) this.nextOffset = to;
    return false;
  }
}
