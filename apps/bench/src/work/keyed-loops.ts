// The timed loops of the keyed rows, shared by all subjects.
import type { Context } from "../model.js";
import type { KeyedHandle } from "../subjects/keyed/subject.js";
import {
  checkEvent,
  checkEveryField,
  checkHistory,
  EVENTS_PER_KEY,
  type EventRun,
} from "./events.js";
import { type Amount, warmUp } from "./loops.js";
import { checkCount, randomIndexes } from "./records.js";

const KEYS_PER_CLOCK_READ = 200;
const READ_BACK_KEYS = 200;

export type LookUp = "latest" | "history";

export async function fill(handle: KeyedHandle, events: EventRun, batchLength: number) {
  while (!events.isOver) {
    const pending = handle.appendBatch(events.take(batchLength));
    if (pending !== undefined) await pending;
  }
}

/** Counts the events of a filled store, and compares those of a sample of its keys. */
export async function readBackFilled(handle: KeyedHandle, keyCount: number): Promise<void> {
  checkCount("events", handle.count(), keyCount * EVENTS_PER_KEY);
  for (const cart of randomIndexes(READ_BACK_KEYS, 0, keyCount, 3)) {
    await readBackKey(handle, cart, EVENTS_PER_KEY);
  }
}

export async function readBackKey(handle: KeyedHandle, cart: number, count: number) {
  let answers = 0;
  await handle.history(Uint32Array.of(cart), (_, events) => {
    checkEveryField(cart, events, count);
    answers++;
  });
  checkCount("answers", answers, 1);
}

/** Checks every answer. Resolves to how many of `carts` it got through. */
async function lookUpAll(handle: KeyedHandle, kind: LookUp, carts: Uint32Array, limitMs: number) {
  const deadline = performance.now() + limitMs;
  let count = 0;
  const lookUps = {
    latest: (some: Uint32Array) =>
      handle.latest(some, (cart, event) => {
        checkEvent(cart, EVENTS_PER_KEY, event);
        count++;
      }),
    history: (some: Uint32Array) =>
      handle.history(some, (cart, events) => {
        checkHistory(cart, events);
        count++;
      }),
  };
  do {
    const end = Math.min(count + KEYS_PER_CLOCK_READ, carts.length);
    await lookUps[kind](carts.subarray(count, end));
    checkCount("answers", count, end);
  } while (count < carts.length && performance.now() < deadline);
  return count;
}

/**
 * A process takes a page fault at its first use of each part of a mapped file. These look-ups grow
 * with the store, so that they take about the same share of the faults out of a figure at any size.
 */
export async function touchPages(handle: KeyedHandle, keyCount: number): Promise<void> {
  const some = (share: number, seed: number) =>
    randomIndexes(Math.ceil(keyCount * share), 0, keyCount, seed);
  await lookUpAll(handle, "latest", some(1 / 10, 5), Number.POSITIVE_INFINITY);
  await lookUpAll(handle, "history", some(1 / 25, 6), Number.POSITIVE_INFINITY);
}

/** Warms up, then resolves to the keys a second that it looks up at random in a filled store. */
export async function lookUpRate(
  context: Context,
  handle: KeyedHandle,
  kind: LookUp,
  keyCount: number,
  amount: Amount,
): Promise<number> {
  await warmUp(amount.count, ({ count, limitMs }, half) =>
    lookUpAll(handle, kind, randomIndexes(count, 0, keyCount, -half), limitMs),
  );
  const carts = randomIndexes(amount.count, 0, keyCount, 2);
  let count = 0;
  const seconds = await context.time(async () => {
    count = await lookUpAll(handle, kind, carts, amount.limitMs);
  });
  return count / seconds;
}
