import { type Durability, memoryIndex, mmapIndex, sparseIndex } from "@log/log";
import { Dice } from "../dice.js";
import { type Batch, makeBatch } from "../model.js";

// What a victim and its killer agree on without telling each other.

/** A victim's line: what it has been promised, or what it is about to ask for. */
export type Report = ["opening" | "flushed" | "trimming" | "trimmed" | "compacting", number];

const DURABILITIES: Durability[] = ["buffer", "flush", "flush", "fsync"];

/** The batch that starts at `offset`, whichever of a log's victims appends it. */
export function batchAt(seed: number, offset: number): Batch {
  const dice = new Dice(seed, offset);
  const [count, bytes] = [dice.pick([1, 1, 3, 12]), dice.pick([10, 100, 100, 900])];
  return makeBatch(dice, offset, { count, bytes, keys: dice.pick([0, 20]) });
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
  };
}
