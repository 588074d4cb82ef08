import { isLogError } from "@log/errors";
import { type Entry, FIRST_POSITION, type StoreReader } from "@log/store";
import { asBlock, blockFlagsOf, firstOffsetOf, HAS_GAPS, nextOffsetOf } from "./block.js";
import { damaged } from "./damaged.js";
import type { GuardedIndex } from "./guarded-index.js";
import { Outline } from "./outline.js";
import type { Summary } from "./types.js";

/** An index is saved about this often, which bounds what an open after a crash must add again. */
const SAVE_EVERY_BYTES = 256 * 1024;
/** After so many look-ups in an outline without a `suspend`, the index's file is worth opening. */
const FINDS_BEFORE_REOPEN = 1024;

/**
 * Finds the block that holds an offset. The index only says where to start: a block proves by its
 * checksum that it belongs at that position, and says itself which offsets it holds.
 */
export class Locator {
  /** Whether the index was found empty or wrong, and begun again. */
  hasRebuilt = false;
  readonly #store: StoreReader;
  readonly #baseOffset: number;
  readonly #summary: Summary;
  readonly #openIndex: () => GuardedIndex;
  #opened: GuardedIndex | undefined;
  // How far the index has got, which holds while its generation is `#generation`.
  #generation = -1;
  #position = FIRST_POSITION;
  #coveredOffset = 0;
  #savedPosition = FIRST_POSITION;
  #wrongAnswers = 0;
  /** How much of the store had to be read to make the index, and would again if that were closed. */
  #scannedBytes = 0;
  #wasClosedBefore = false;
  /** While an outline stands in for the index: how many look-ups it has had since the last suspend. */
  #outlineFinds: number | undefined;

  constructor(store: StoreReader, baseOffset: number, summary: Summary, open: () => GuardedIndex) {
    this.#store = store;
    this.#baseOffset = baseOffset;
    this.#summary = summary;
    this.#openIndex = open;
  }

  /** Indexes one more chunk of the store, unless `offset` is covered. Returns whether it did. */
  catchUp(offset: number): boolean {
    const index = this.#index();
    if (offset < this.#coveredOffset || this.#position >= this.#store.sizeBytes) return false;
    const start = this.#position;
    for (const entry of this.#scanOrSkip()) {
      const block = asBlock(entry, this.#store.path);
      const hasGaps = (blockFlagsOf(block) & HAS_GAPS) !== 0;
      this.#add(index, block.position, firstOffsetOf(block), nextOffsetOf(block), hasGaps);
      this.#position = block.nextPosition;
    }
    this.#scannedBytes += this.#position - start;
    return true;
  }

  /** Tells of the block that the store has just taken. */
  appended(position: number, firstOffset: number, nextOffset: number, hasGaps: boolean): void {
    const index = this.#opened;
    // An index that is behind gets this block when it catches up.
    if (index?.generation !== this.#generation || position !== this.#position) return;
    this.#add(index, position, firstOffset, nextOffset, hasGaps);
    this.#position = this.#store.sizeBytes;
  }

  /** The store has dropped its last blocks. */
  rewind(): void {
    this.#generation = -1;
  }

  /** The first block that ends after `offset`, if any. It is borrowed, as from `borrow`. */
  find(offset: number): Entry | undefined {
    if (this.#outlineFinds !== undefined && !this.#wasBuilt) {
      if (++this.#outlineFinds > FINDS_BEFORE_REOPEN) this.close();
    }
    const { path, sizeBytes } = this.#store;
    let block = this.#hintFor(offset);
    let position = block?.position ?? FIRST_POSITION;
    while (position < sizeBytes) {
      block ??= this.#blockAt(position);
      if (block === undefined) {
        // Damage is no obstacle if the offset provably lies beyond it.
        block = this.#blockAt(this.#store.skipDamage(position));
        if (!block || firstOffsetOf(block) > offset) throw damaged(path, position, offset);
      }
      if (nextOffsetOf(block) > offset) return block;
      position = block.nextPosition;
      block = undefined;
    }
    return undefined;
  }

  /** A guess at the position of `offset`, which reads nothing once the index has caught up. */
  estimate(offset: number): number {
    if (offset >= this.#summary.nextOffset) return this.#store.sizeBytes;
    while (this.catchUp(offset));
    return this.#estimateFrom(this.#index(), offset);
  }

  /**
   * Closes the index. An outline takes its place if it would be costly to open again, or if that has
   * happened once already. Returns false if the index was never used, and there is nothing to keep.
   */
  suspend(): boolean {
    const index = this.#opened;
    if (index === undefined) return this.#wasClosedBefore;
    if (this.#outlineFinds === undefined && (this.#wasClosedBefore || this.#wasBuilt)) {
      const estimate = (offset: number) => this.#estimateFrom(index, offset);
      const { sizeBytes } = this.#store;
      index.handOverTo(new Outline(this.#baseOffset, this.#coveredOffset, sizeBytes, estimate));
      this.#outlineFinds = 0;
    }
    // An index that has failed or been cleared no longer covers what the outline takes it to.
    if (this.#outlineFinds === undefined || index.generation !== this.#generation) this.close();
    else this.#outlineFinds = 0;
    return true;
  }

  saveIfDue(): void {
    if (this.#position - this.#savedPosition < SAVE_EVERY_BYTES) return;
    this.#savedPosition = this.#position;
    this.#opened?.flush();
  }

  close(): void {
    this.#opened?.close();
    this.#opened = undefined;
    this.#generation = -1;
    this.#outlineFinds = undefined;
    this.#wasClosedBefore = true;
  }

  get #wasBuilt(): boolean {
    return this.hasRebuilt || this.#scannedBytes > SAVE_EVERY_BYTES;
  }

  #estimateFrom(index: GuardedIndex, offset: number): number {
    const position = index.find(offset);
    return Number.isInteger(position)
      ? Math.min(position as number, this.#store.sizeBytes)
      : FIRST_POSITION;
  }

  /** A block that starts at or before `offset`, or `undefined` for "start at the first". */
  #hintFor(offset: number): Entry | undefined {
    for (;;) {
      while (this.catchUp(offset));
      const index = this.#index();
      const position = index.find(offset);
      if (position === undefined) return undefined;
      const block = this.#blockAt(position);
      if (block !== undefined && firstOffsetOf(block) <= offset) return block;

      // Either the index or that block is damaged. A rebuild steps over damaged blocks, so an
      // index that is wrong again is at fault, and one of our own can only have met new damage.
      this.#wrongAnswers++;
      if (this.#wrongAnswers === 1) index.clear();
      else if (this.#wrongAnswers === 2) index.replace(new Error("it gave a wrong position twice"));
      else return undefined;
    }
  }

  #blockAt(position: number): Entry | undefined {
    const entry = this.#store.borrow(position);
    return entry && asBlock(entry, this.#store.path);
  }

  #index(): GuardedIndex {
    this.#opened ??= this.#openIndex();
    if (this.#opened.generation !== this.#generation) this.#resume(this.#opened);
    return this.#opened;
  }

  /** Works out how much of the index is of use. */
  #resume(index: GuardedIndex): void {
    // The index may be ahead of a store that lost its unsynced end.
    index.truncate(this.#summary.nextOffset);
    const last = index.nextOffset - 1;
    const position = last >= this.#baseOffset ? index.find(last) : undefined;
    const block = position === undefined ? undefined : this.#blockAt(position);
    const isUsable =
      block !== undefined && firstOffsetOf(block) <= last && last < this.#summary.nextOffset;
    if (!isUsable && last !== this.#baseOffset - 1) index.clear();
    if (!isUsable && this.#store.sizeBytes > FIRST_POSITION) this.hasRebuilt = true;
    this.#position = isUsable ? block.position : FIRST_POSITION;
    this.#savedPosition = this.#position;
    this.#coveredOffset = isUsable ? last + 1 : this.#baseOffset;
    this.#generation = index.generation;
  }

  #scanOrSkip(): Entry[] {
    try {
      return this.#store.scan(this.#position);
    } catch (error) {
      if (!isLogError(error, "LOG_CORRUPT")) throw error;
      // Skipping hides no damage: `find` runs into it for any offset that was there.
      this.#position = this.#store.skipDamage(this.#position);
      return [];
    }
  }

  #add(index: GuardedIndex, position: number, first: number, next: number, hasGaps: boolean): void {
    // Which offsets a block with gaps holds takes decoding to tell. Its first one leads to it.
    index.add(Math.max(first, this.#coveredOffset), hasGaps ? first + 1 : next, position);
    this.#coveredOffset = Math.max(next, this.#coveredOffset);
  }
}
