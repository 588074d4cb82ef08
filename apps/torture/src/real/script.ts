import { type Durability, memoryIndex, mmapIndex, sparseIndex } from "@log/log";
import { Dice } from "../dice.js";
import { type Batch, makeBatch, nextCallOf } from "../model.js";

// What a victim and its killer agree on without telling each other.

/** A victim's line: what it has been promised, or what it is about to ask for. */
export type Report = ["opening" | "flushed" | "trimming" | "trimmed" | "compacting", number];

const DURABILITIES: Durability[] = ["buffer", "flush", "flush", "fsync"];

/** The batches of a log, whichever of its victims appends them. */
export class Script {
  readonly batches: Batch[] = [];
  readonly #seed: number;
  /** Before it, no batch has headers or a producer. */
  readonly #format2Offset: number;

  constructor(seed: number) {
    this.#seed = seed;
    this.#format2Offset = new Dice(seed).pick([0, 20, 300]);
  }

  get endOffset(): number {
    return this.batches.at(-1)?.endOffset ?? 0;
  }

  next(): Batch {
    const offset = this.endOffset;
    const dice = new Dice(this.#seed, offset);
    const [count, bytes] = [dice.pick([1, 1, 3, 12]), dice.pick([10, 100, 100, 900])];
    const isNew = offset >= this.#format2Offset;
    const shape = { count, bytes, keys: dice.pick([0, 20]), headers: isNew && dice.chance(0.3) };
    const producer = isNew && dice.chance(0.5) ? nextCallOf(this, `p${dice.below(3)}`) : undefined;
    const batch = { ...makeBatch(dice, offset, shape), producer };
    this.batches.push(batch);
    return batch;
  }

  reach(offset: number): void {
    while (this.endOffset < offset) this.next();
  }
}

/** Each victim opens the log differently. */
export function optionsFor(seed: number, round: number) {
  const dice = new Dice(seed, round, 1);
  return {
    durability: dice.pick(DURABILITIES),
    index: dice.pick([mmapIndex(), sparseIndex(), memoryIndex()]),
    segmentBytes: dice.pick([8192, 65_536]),
    bufferBytes: dice.pick([0, 4096, 65_536]),
    compression: dice.chance(0.2) ? ("deflate" as const) : undefined,
    keyIndex: dice.chance(0.7),
    compaction: dice.chance(0.2) ? { dirtyRatio: 0.5, tombstoneGraceMs: 0 } : undefined,
    writes: dice.pick(["plain", "mapped"] as const),
  };
}
