import { MAX_DISTANCE, Slots } from "./slots.js";
import type { TableFile } from "./table-file.js";
import type { Index, IndexContext } from "./types.js";

/** How many slots gather in memory before they are written. */
const FLUSH_SLOTS = 8192;

/**
 * A sorted table of offsets and positions, behind all three built-in indexes. Its older slots are
 * in a file, if it has one, and its newest in memory.
 */
export class TableIndex implements Index {
  nextOffset: number;
  readonly #context: IndexContext;
  readonly #intervalBytes: number;
  readonly #file: TableFile | undefined;
  readonly #recent = new Slots();
  #flushCount = FLUSH_SLOTS;
  #firstOffset = 0;
  /** A record at a lower position gets no slot. Negative while the table is empty. */
  #nextSlotPosition = -1;

  /** With an `intervalBytes` of 0, every record gets a slot. */
  constructor(context: IndexContext, intervalBytes: number, file?: TableFile) {
    this.#context = context;
    this.#intervalBytes = intervalBytes;
    this.#file = file;
    this.#firstOffset = file?.firstOffset ?? 0;
    this.nextOffset = context.baseOffset;
    this.#resumeAfterLastSlot();
  }

  add(offset: number, position: number): void {
    this.addRange(offset, offset + 1, position);
  }

  addRange(from: number, to: number, position: number): void {
    this.nextOffset = to;
    if (position < this.#nextSlotPosition) return;
    if (this.#nextSlotPosition < 0) this.#firstOffset = from;
    const count = this.#intervalBytes === 0 ? to - from : 1;
    const distance = from - this.#firstOffset;
    // Only a batch that leaps billions of offsets gets here. It is found from the last slot.
    if (distance + count - 1 > MAX_DISTANCE) return;
    this.#recent.push(distance, count, position);
    this.#nextSlotPosition = position + this.#intervalBytes;
    if (this.#recent.count >= this.#flushCount) this.flush();
  }

  find(offset: number): number | undefined {
    const distance = offset - this.#firstOffset;
    const recent = this.#recent.floor(distance);
    if (recent >= 0) return this.#recent.positionAt(recent);
    const saved = this.#file?.slots;
    const slot = saved?.floor(distance) ?? -1;
    return slot < 0 ? undefined : saved?.positionAt(slot);
  }

  truncate(offset: number): void {
    if (offset >= this.nextOffset && offset > this.#context.baseOffset) return;
    const lastKept = offset <= this.#context.baseOffset ? -1 : offset - 1 - this.#firstOffset;
    this.#recent.count = this.#recent.floor(lastKept) + 1;
    if (this.#recent.count === 0) this.#file?.truncate(this.#file.slots.floor(lastKept) + 1);
    this.#resumeAfterLastSlot();
  }

  flush(): void {
    this.#flushCount = this.#recent.count + FLUSH_SLOTS;
    if (this.#file === undefined || this.#context.readOnly || this.#recent.count === 0) return;
    try {
      this.#file.append(this.#firstOffset, this.#recent);
      this.#recent.count = 0;
      this.#flushCount = FLUSH_SLOTS;
    } catch {
      // A full disk, say. The slots serve from memory, and the next flush tries again.
    }
  }

  close(): void {
    this.flush();
    this.#file?.close();
  }

  #resumeAfterLastSlot(): void {
    const slots = this.#recent.count > 0 ? this.#recent : this.#file?.slots;
    if (slots === undefined || slots.count === 0) {
      this.nextOffset = this.#context.baseOffset;
      this.#nextSlotPosition = -1;
    } else {
      this.nextOffset = this.#firstOffset + slots.distanceAt(slots.count - 1) + 1;
      this.#nextSlotPosition = slots.positionAt(slots.count - 1) + this.#intervalBytes;
    }
  }
}
