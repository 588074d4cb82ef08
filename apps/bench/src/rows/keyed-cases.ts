// Turns a keyed driver and a kind of work into a case.

import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Case, Context, Fixture } from "../model.js";
import type { KeyedDriver, KeyedHandle, KeyedSetup } from "../subjects/keyed/subject.js";
import { ConditionalAppender } from "../work/conditional.js";
import { EVENTS_PER_KEY, EventRun, shuffledCarts } from "../work/events.js";
import { fill, readBackFilled, touchPages } from "../work/keyed-loops.js";
import { type Amount, warmUp } from "../work/loops.js";
import { BATCH_LENGTH } from "../work/records.js";
import { settle } from "../work/system.js";
import { caseOf } from "./cases.js";

/** What an event takes at most, with its key and its share of the index or of half-empty pages. */
const DISK_BYTES_PER_EVENT = { ours: 170, peer: 300 };
/** Where a peer's fill is not timed, large transactions save minutes. */
const BULK_LENGTH = 100_000;
/** Enough for our key index to write a file. */
const MAX_WARM_UP_KEYS = 10_000;

async function using<Result>(
  driver: KeyedDriver,
  setup: KeyedSetup,
  work: (handle: KeyedHandle) => Promise<Result>,
): Promise<Result> {
  const handle = await driver.open(setup);
  const result = await work(handle);
  await handle.close();
  return result;
}

/** A store with ten events for each key. All drivers of one layout share it. */
function filled(driver: KeyedDriver, keyCount: number): Fixture {
  const isOurs = driver.subject === "log";
  return {
    key: `keyed-${driver.layout}-${keyCount}`,
    sizeBytes: keyCount * EVENTS_PER_KEY * DISK_BYTES_PER_EVENT[isOurs ? "ours" : "peer"],
    build: ({ sources, fixtureDir: dir }) =>
      using(driver, { sources, dir, durability: "flush" }, (handle) =>
        fill(handle, new EventRun(keyCount), isOurs ? BATCH_LENGTH : BULK_LENGTH),
      ),
  };
}

/** Takes the loading of native code, and the compiler's first pass, out of the time to fill. */
async function warmUpElsewhere({ sources, dir }: Context, driver: KeyedDriver, keyCount: number) {
  const otherDir = join(dir, "warm-up");
  mkdirSync(otherDir);
  await using(driver, { sources, dir: otherDir, durability: "flush" }, (handle) =>
    fill(handle, new EventRun(Math.min(keyCount / 10, MAX_WARM_UP_KEYS)), BATCH_LENGTH),
  );
  rmSync(otherDir, { recursive: true });
}

/** Timed until the store is closed and every file of it is on disk. */
export function fillCase(driver: KeyedDriver, keyCount: number): Case {
  const run: Case["run"] = async (context) => {
    const { sources, dir } = context;
    const setup: KeyedSetup = { sources, dir, durability: "flush" };
    await warmUpElsewhere(context, driver, keyCount);
    const events = new EventRun(keyCount);
    const handle = await driver.open(setup);
    const seconds = await context.time(async () => {
      await fill(handle, events, BATCH_LENGTH);
      await handle.close();
      settle(dir);
    });
    await using(driver, setup, (reopened) => readBackFilled(reopened, keyCount));
    return { rate: (keyCount * EVENTS_PER_KEY) / seconds };
  };
  return { ...caseOf(driver, run), leaves: filled(driver, keyCount) };
}

export function keyedReadCase(
  driver: KeyedDriver,
  keyCount: number,
  measure: (context: Context, handle: KeyedHandle) => ReturnType<Case["run"]>,
): Case {
  const run: Case["run"] = (context) => {
    const { sources, fixtureDir: dir } = context;
    return using(driver, { sources, dir, durability: "flush" }, async (handle) => {
      await touchPages(handle, keyCount);
      return measure(context, handle);
    });
  };
  return { ...caseOf(driver, run), fixture: filled(driver, keyCount) };
}

/** Adds to the filled store, which is of no use to a `keyedReadCase` afterwards. */
export function conditionalCase(
  driver: KeyedDriver,
  keyCount: number,
  amount: Amount,
  writers: number,
): Case {
  const run: Case["run"] = async (context) => {
    const { sources, fixtureDir: dir } = context;
    const setup: KeyedSetup = { sources, dir, durability: "fsync" };
    const carts = shuffledCarts(keyCount, 1, 4).subarray(0, Math.ceil(amount.count * 1.1));
    // On a handle of its own, so that the timed one remembers nothing of these keys.
    const appender = await using(driver, setup, (one) => ConditionalAppender.seeing(one, carts));
    const handle = await driver.open(setup);
    await warmUp(amount.count, (share) => appender.append(handle, share, writers), amount.limitMs);
    const first = appender.next;
    const seconds = await context.time(async () => {
      await appender.append(handle, amount, writers);
      await handle.close();
    });
    await using(driver, setup, (reopened) => appender.readBack(reopened));
    return { rate: (appender.next - first) / seconds };
  };
  return { ...caseOf(driver, run), fixture: filled(driver, keyCount) };
}
