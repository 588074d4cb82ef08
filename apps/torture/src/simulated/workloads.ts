import type { Dice } from "../dice.js";
import type { Shape } from "../model.js";
import { refused, reopenWith, repeatLast } from "./key-steps.js";
import type { Options, Step } from "./session.js";
import {
  append,
  backup,
  besideLinkedCopy,
  closeDuring,
  compact,
  consume,
  deleteConsumer,
  expire,
  flush,
  follow,
  followKey,
  reopen,
  repack,
  rest,
  runToEnd,
  staggered,
  sync,
  tick,
  together,
  trim,
  underSlowClock,
} from "./steps.js";

export interface Workload {
  /** Beyond the durability and the index. Segments are of 1024 bytes unless this says otherwise. */
  options?: Options;
  /** Splits writes, so that there are crash points in the middle of them. */
  shortWrites?: boolean;
  steps: Step[];
}

const one = append();
const few = append({ count: 4 });
/** Two of these do not fit in one segment. */
const large = append({ bytes: 650 });
/** Nearly fills a segment. */
const filling = append({ bytes: 800 });
/** Several blocks, and so several entries of the store. */
const long = append({ count: 8, bytes: 700 });
const keyed = append({ count: 6, bytes: 70, keys: 4 });
const headed = append({ count: 2, keys: 4, headers: true });
const checked = append({ count: 3, keys: 4, checksKeys: true });
const sentBy = (producer: string, shape: Shape = {}) => append({ keys: 4, ...shape, producer });
/** Each gets a block of its own at any durability, too small to compress. They all but fill a segment. */
const loose = [sentBy("p", { headers: true }), append({ keys: 4, gap: 3 }), one, one].map((step) =>
  together(step, flush),
);
const ROOMY = { segmentBytes: 64 * 1024 };
const INDEXED = { ...ROOMY, keyIndex: true };

export const WORKLOADS = {
  appends: {
    options: ROOMY,
    steps: [one, append({ bytes: 0 }), flush, large, sync, one, tick(1000), large, reopen, one],
  },
  "concurrent appends": {
    options: { bufferBytes: 600 },
    steps: [
      follow,
      together(one, few, one),
      staggered(one, large, sync, one, few),
      closeDuring(one, large),
    ],
  },
  batches: {
    options: { ...ROOMY, bufferBytes: 2048 },
    shortWrites: true,
    steps: [few, long, flush, together(few, long, one), sync, append({ count: 2, gap: 70_000 })],
  },
  rolls: { options: { initialOffset: 2 ** 40 }, steps: [large, large, one, long, one] },
  // Each append leaves too little room for the next, which at "fsync" makes the roll an early one.
  "early rolls": { steps: [staggered(filling, one), sync, filling, filling] },
  trims: { steps: [few, large, staggered(trim(0.9), one), trim(1), one] },
  "retention by size": {
    options: { retention: { maxBytes: 2200 } },
    steps: [large, large, large, large, tick(1000)],
  },
  "retention by age": {
    options: { retention: { maxAgeMs: 60_000, keepUnconsumed: true } },
    steps: [consume("reader", []), few, expire, staggered(consume("reader", [1]), tick(1000)), one],
  },
  compaction: {
    steps: [keyed, keyed, keyed, staggered(compact("tombstones too"), keyed)],
  },
  "compaction that splits": {
    steps: [
      append({ count: 24, bytes: 150, keys: 40 }),
      keyed,
      compact("superseded"),
      compact("tombstones too"),
    ],
  },
  compression: {
    options: { compression: "deflate", segmentBytes: 4096 },
    steps: [keyed, keyed, compact("superseded"), append({ count: 3, bytes: 7000 })],
  },
  consumers: {
    steps: [
      few,
      consume("a", [0.5, 1]),
      one,
      consume("b", [1], { readOnly: true }),
      consume("a", [0.5]),
      runToEnd("a"),
      deleteConsumer("b"),
    ],
  },
  "a hard-linked copy": {
    steps: [few, consume("a", [0.5]), besideLinkedCopy(one, consume("a", [1]), trim(0.5))],
  },
  "a clock set back": {
    options: { retention: { maxAgeMs: 60_000 } },
    steps: [one, underSlowClock(3_600_000, large, large, sync)],
  },
  backup: { steps: [large, few, consume("a", [0.5]), staggered(backup, one, trim(0.5))] },
} satisfies Record<string, Workload>;

/** From its third write on a store allocates ahead. A rest, a roll and the close give that back. */
export const ALLOCATING_WORKLOADS = {
  "blank space": {
    options: { durability: "fsync", segmentBytes: 2048 },
    steps: [one, one, one, one, rest, one, one, one, append({ bytes: 1200 })],
  },
  "mapped writes": {
    options: { durability: "flush", writes: "mapped", segmentBytes: 4096 },
    steps: [few, few, few, one, one, sync, together(one, few), one, one, one, one, long, one],
  },
} satisfies Record<string, Workload>;

/** Headers, producers, the key index and repacking. */
export const EVENT_WORKLOADS = {
  "the change to format 2": {
    options: ROOMY,
    steps: [
      one,
      staggered(one, headed, sentBy("p"), repeatLast),
      together(sentBy("p"), repeatLast),
    ],
  },
  "producers through a trim and a compaction": {
    options: ROOMY,
    steps: [
      sentBy("p", { headers: true }),
      sentBy("q", { count: 4 }),
      staggered(trim(0.5), sentBy("p", { count: 4 })),
      compact("tombstones too"),
    ],
  },
  "a key index that is saved and merged": {
    options: INDEXED,
    steps: [keyed, reopen, followKey, checked],
  },
  repacking: {
    options: { compression: "deflate" },
    steps: [...loose, large, repack(one)],
  },
  "conditions that wait for a roll": {
    options: { keyIndex: true },
    steps: [
      append({ count: 6, bytes: 115, keys: 4, tombstones: false }),
      closeDuring(keyed, checked, refused("p"), one),
    ],
  },
} satisfies Record<string, Workload>;

/** These cost too much for `npm test`, and only the torture has them. */
export const LONG_WORKLOADS = {
  "a backup during the change to format 2": {
    steps: [large, large, large, together(backup, sentBy("p", { headers: true }))],
  },
  "a key index that is saved while appends go on": {
    options: INDEXED,
    steps: [
      keyed,
      staggered(append({ count: 4, bytes: 20_000, keys: 4 }), checked, keyed),
      checked,
    ],
  },
  "a key index that others leave behind": {
    options: { keyIndex: true },
    steps: [
      keyed,
      reopenWith({ keyIndex: false }),
      keyed,
      compact("tombstones too"),
      reopenWith({ keyIndex: true }),
      checked,
      trim(0.7),
      checked,
    ],
  },
  "compaction in the background": {
    options: { keyIndex: true, compaction: { dirtyRatio: 0.3, tombstoneGraceMs: 0 } },
    steps: [keyed, sentBy("p", { count: 6 }), headed, checked, tick(1000), keyed, reopen, checked],
  },
  "repacking that others overtake": {
    options: { compression: "deflate", keyIndex: true },
    steps: [
      ...[loose, loose, loose, loose].flatMap((steps) => [...steps, large]),
      reopen,
      repack(backup),
      repack(closeDuring()),
      repack(trim(0.95)),
      ...loose,
      large,
      repack(compact("superseded")),
    ],
  },
  "a snapshot of producers that is due by size": {
    options: { segmentBytes: 2 ** 21 },
    steps: [sentBy("p"), append({ bytes: 1_500_000 }), tick(1000), sentBy("p"), sync, sentBy("q")],
  },
} satisfies Record<string, Workload>;

/** A short run of anything, in any order. */
export function randomWorkload(dice: Dice): Workload {
  const plain = [one, one, few, large, keyed, keyed, long, append({ gap: dice.below(9), keys: 4 })];
  const newer = [headed, sentBy("p"), sentBy("p", { count: 5 }), sentBy("q", { headers: true })];
  const appends = dice.chance(0.5) ? plain : [...plain, ...newer, ...newer, repeatLast];
  const anAppend = () => dice.pick(appends);
  const keyIndex = dice.chance(0.4);
  const chore = () =>
    dice.pick([
      flush,
      sync,
      tick(1000),
      trim(dice.pick([0.3, 0.7, 1])),
      compact(dice.pick(["superseded", "tombstones too"] as const)),
    ]);
  const makers = [
    anAppend,
    anAppend,
    chore,
    () => together(anAppend(), anAppend(), chore()),
    () => staggered(anAppend(), chore(), anAppend(), chore()),
    () => dice.pick([reopen, closeDuring(anAppend()), consume("a", [dice.pick([0.5, 1])])]),
  ];
  if (keyIndex) {
    // No chore runs beside a condition, which it could make false.
    makers.push(
      () => dice.pick([together, staggered, closeDuring])(anAppend(), checked, anAppend(), checked),
      () => dice.pick([reopen, followKey, reopenWith({ keyIndex: dice.chance(0.5) })]),
    );
  }
  const steps = Array.from({ length: 3 + dice.below(5) }, () => dice.pick(makers)());
  if (dice.chance(0.1))
    steps.push(dice.pick([together, staggered])(backup, anAppend(), anAppend()));
  return {
    options: {
      keyIndex,
      compaction: dice.chance(0.1) ? { dirtyRatio: 0.5, tombstoneGraceMs: 0 } : undefined,
      segmentBytes: dice.pick([1024, 4096, 65_536]),
      bufferBytes: dice.pick([0, 700, 65_536]),
      writes: dice.pick(["plain", "mapped"] as const),
      maxOpenSegments: dice.pick([1, 128]),
      compression: dice.chance(0.15) ? "deflate" : undefined,
    },
    shortWrites: dice.chance(0.2),
    steps,
  };
}
