import type { LostRange } from "@log/log";
import type { Dice } from "./dice.js";

export interface ModelRecord {
  readonly offset: number;
  readonly timestamp: number;
  readonly key: string | undefined;
  readonly value: Buffer | undefined;
}

/** One call of an append. */
export interface Batch {
  readonly records: readonly ModelRecord[];
  readonly endOffset: number;
}

/** What a log must hold and what it may hold, as plain data that is replaced and never changed. */
export interface Model {
  readonly initialOffset: number;
  /** Every append that has not been refused, in order. The log holds a prefix of these. */
  readonly batches: readonly Batch[];
  /** The prefix reaches at least this far, unless the power fails. */
  readonly flushedOffset: number;
  /** The prefix reaches at least this far, whatever happens. */
  readonly durableOffset: number;
  /** The first offset lies between the trims that are done and those that are asked for. */
  readonly minFirstOffset: number;
  readonly maxFirstOffset: number;
  /** What compactions, finished or not, have been allowed to remove. */
  readonly removable: "nothing" | "superseded" | "tombstones too";
  /** A finished compaction has left no key with two records below this offset. */
  readonly compactedOffset: number;
  /** The positions that each consumer may have. `undefined` stands for not existing. */
  readonly consumers: Readonly<Record<string, readonly (number | undefined)[]>>;
  /** Whether no consumer may be behind the first offset. */
  readonly keepsUnconsumed: boolean;
  /** What a repair has reported as lost. */
  readonly lost: readonly LostRange[];
}

export function emptyModel(initialOffset = 0): Model {
  return {
    initialOffset,
    batches: [],
    flushedOffset: initialOffset,
    durableOffset: initialOffset,
    minFirstOffset: initialOffset,
    maxFirstOffset: initialOffset,
    removable: "nothing",
    compactedOffset: initialOffset,
    consumers: {},
    keepsUnconsumed: false,
    lost: [],
  };
}

export function tailOf({ batches, initialOffset }: Model): number {
  return batches.at(-1)?.endOffset ?? initialOffset;
}

export function afterPowerLoss(model: Model): Model {
  return { ...model, flushedOffset: model.durableOffset };
}

/** What a batch is to look like. */
export interface Shape {
  count?: number;
  /** About the size of each value. */
  bytes?: number;
  /** How many different keys to draw from. With keys, some records are tombstones. */
  keys?: number;
  /** How many offsets to skip first. */
  gap?: number;
}

/** Records that differ from any others, so that one from a lost batch cannot pass for a new one. */
export function makeBatch(dice: Dice, startOffset: number, shape: Shape): Batch {
  const { count = 1, bytes = 60, keys = 0, gap = 0 } = shape;
  const records = Array.from({ length: count }, (_, at) => {
    const key = keys > 0 && dice.chance(0.85) ? `key ${dice.below(keys)}` : undefined;
    const value = key !== undefined && dice.chance(0.25) ? undefined : makeValue(dice, bytes);
    return { offset: startOffset + gap + at, timestamp: dice.seed(), key, value };
  });
  return { records, endOffset: startOffset + gap + count };
}

/** Half noise, so that a compressed batch still spans sectors; and half zeros, as a hole reads. */
function makeValue(dice: Dice, bytes: number): Buffer {
  const length = Math.ceil(bytes * 0.75) + dice.below(bytes / 2);
  const value = Buffer.allocUnsafe(length).fill(0);
  for (let at = 0; at < length / 2; at++) value[at] = dice.below(256);
  return value;
}
