import type { SealedSegment } from "../directory/manifest.js";
import type { Task } from "../support/task.js";
import type { Writer } from "../write/writer.js";

/** A look-up costs about what reading this many records does. */
const RECORDS_PER_LOOK_UP = 16;
const MIN_LOOK_UPS = 64;

/**
 * Learns from the key index which segments of the compacted part hold a key that has been written
 * again. The others lose nothing to that, and need not be read. Once reading is cheaper, it gives up.
 */
export class AffectedSegments {
  readonly #writer: Writer;
  readonly #task: Task;
  /** No key has two records below this offset. */
  readonly #cleanOffset: number;
  /** The bases of those that are not known to be affected. */
  readonly #unaffected = new Set<number>();
  #lookUpsLeft = MIN_LOOK_UPS;

  constructor(writer: Writer, task: Task, cleanOffset: number) {
    this.#writer = writer;
    this.#task = task;
    this.#cleanOffset = cleanOffset;
    if (writer.keyIndex === undefined) return;
    for (const { baseOffset, nextOffset, recordCount } of writer.catalog.manifest.sealed) {
      if (nextOffset > cleanOffset) break;
      this.#unaffected.add(baseOffset);
      this.#lookUpsLeft += recordCount / RECORDS_PER_LOOK_UP;
    }
  }

  /** Whether it has a use for more keys. */
  get isLearning(): boolean {
    return this.#unaffected.size > 0;
  }

  /** Only once it has been told of every key that is new in the pass. */
  isAffected({ baseOffset }: SealedSegment): boolean {
    return !this.#unaffected.has(baseOffset);
  }

  async learn(keys: readonly Buffer[]): Promise<void> {
    const writer = this.#writer;
    for (const key of keys) {
      const range = { from: 0, to: this.#cleanOffset, reverse: true, limit: 1 };
      while (range.to > 0 && this.isLearning) {
        const found = writer.keyIndex?.find(key, range);
        const [record] = found?.records ?? [];
        if (record) this.#unaffected.delete(writer.catalog.listingOf(record.offset).baseOffset);
        range.to = record ? 0 : (found?.offset ?? 0);
        const isBehind = (writer.keyIndex?.nextOffset ?? 0) < this.#cleanOffset;
        if (isBehind || --this.#lookUpsLeft < 0) this.#unaffected.clear();
        await this.#task.pause();
      }
    }
  }
}
