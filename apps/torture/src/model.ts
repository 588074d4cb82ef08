import type { LostRange, Producer } from "@log/log";
import type { Dice } from "./dice.js";

export interface ModelRecord {
  readonly offset: number;
  readonly timestamp: number;
  readonly key: string | undefined;
  readonly value: Buffer | undefined;
  readonly headers: Record<string, string> | undefined;
}

/** One call of an append. */
export interface Batch {
  readonly records: readonly ModelRecord[];
  readonly endOffset: number;
  readonly producer?: Producer | undefined;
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
  /** Whether any append has had headers or a producer, even one that is lost. */
  readonly mayBeFormat2: boolean;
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
    mayBeFormat2: false,
  };
}

export function tailOf({ batches, initialOffset }: Model): number {
  return batches.at(-1)?.endOffset ?? initialOffset;
}

export function isLost({ lost }: Model, offset: number): boolean {
  return lost.some(({ from, to = Infinity }) => offset >= from && offset < to);
}

export function needsFormat2({ producer, records }: Batch): boolean {
  return producer !== undefined || records.some(({ headers }) => headers !== undefined);
}

/** The ids in use, less those of which a repair has cut a call out of the middle of the log. */
export function producersOf(model: Model): Set<string> {
  const ids = new Set(model.batches.flatMap(({ producer }) => producer?.id ?? []));
  for (const { producer, records } of model.batches) {
    if (producer && records.some(({ offset }) => isLost(model, offset))) ids.delete(producer.id);
  }
  return ids;
}

export function nextCallOf({ batches }: Pick<Model, "batches">, id: string): Producer {
  const last = batches.findLast(({ producer }) => producer?.id === id)?.producer;
  return { id, sequence: last === undefined ? 0 : last.sequence + 1 };
}

/** The `expectedKeyOffset` that holds, or `undefined` if a trim or a compaction leaves it in doubt. */
export function newestOffsetOf(model: Model, key: string): number | null | undefined {
  const newest = model.batches.flatMap(({ records }) => records).findLast((one) => one.key === key);
  if (newest === undefined || newest.offset < model.minFirstOffset) return null;
  const mayBeDropped = newest.value === undefined && model.removable === "tombstones too";
  return mayBeDropped || newest.offset < model.maxFirstOffset ? undefined : newest.offset;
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
  /** False for none. */
  tombstones?: boolean;
  /** How many offsets to skip first. */
  gap?: number;
  /** Whether its first record has headers, and some of the others. */
  headers?: boolean;
  /** The id of the producer whose next call it is. */
  producer?: string | undefined;
  /** Whether each key comes with its `expectedKeyOffset`, where the handle has a key index. */
  checksKeys?: boolean;
}

const HEADER_NAMES = ["type", "", "__proto__", '"\ud800\r\n'];

/** Records that differ from any others, so that one from a lost batch cannot pass for a new one. */
export function makeBatch(dice: Dice, startOffset: number, shape: Shape): Batch {
  const { count = 1, bytes = 60, keys = 0, gap = 0, tombstones = true } = shape;
  const records = Array.from({ length: count }, (_, at) => {
    const key = keys > 0 && dice.chance(0.85) ? `key ${dice.below(keys)}` : undefined;
    const isTombstone = tombstones && key !== undefined && dice.chance(0.25);
    const value = isTombstone ? undefined : makeValue(dice, bytes);
    const hasHeaders = shape.headers && (at === 0 || dice.chance(0.5));
    const headers = hasHeaders ? { [dice.pick(HEADER_NAMES)]: `ü\n${dice.seed()}` } : undefined;
    return { offset: startOffset + gap + at, timestamp: dice.seed(), key, value, headers };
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
