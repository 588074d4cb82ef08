// What `run` costs, and what it meets only on files. The rest is in the `CommitLog` suite.
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import {
  eventually,
  expectError,
  fill,
  isPending,
  movableClock,
  newLog,
  openLog,
  range,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const MiB = 1024 * 1024;
const POSITION_FILE = /\.consumer$/;

/** Stops the timers, so that only the test lets time pass. */
function holdTimers() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
}

async function turnsUntil(condition) {
  while (!condition()) await nextTurn();
}

test("commits are grouped: one at once, one after each rest, and one at the end", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  await fill(log, 1000);
  const consumer = await log.consumer("c");
  holdTimers();
  spy.reset();
  const handle = async ({ offset }) => {
    await nextTurn();
    if (offset !== 500) return;
    expect(consumer.position).toBe(1);
    vi.advanceTimersByTime(100);
    await turnsUntil(() => consumer.position === 500);
  };
  await consumer.run(handle, { follow: false, retries: 0 });
  expect([consumer.position, spy.count("sync", POSITION_FILE)]).toEqual([1000, 3]);
  expect(spy.count("sync")).toBeLessThanOrEqual(1);
});

test("the backoff doubles up to its limit, and a signal ends it with the record unhandled", async () => {
  const { log } = await newLog();
  await fill(log, 1);
  const consumer = await log.consumer("c");
  holdTimers();
  const stop = new AbortController();
  const handle = vi.fn(() => Promise.reject(new Error("down")));
  const running = consumer.run(handle, { retries: Infinity, signal: stop.signal });
  await turnsUntil(() => handle.mock.calls.length > 0);
  for (const delayMs of [100, 200, 400, 800, 1600, 3200, 6400, 12_800, 25_600, 30_000, 30_000]) {
    handle.mockClear();
    await vi.advanceTimersByTimeAsync(delayMs - 1);
    expect(handle).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    expect(handle).toHaveBeenCalledOnce();
  }
  stop.abort();
  await running;
  expect(consumer.position).toBe(0);
});

test.each([
  { what: "small records", count: 20_000, sizeBytes: 100, key: undefined, mostBytes: MiB / 2 },
  { what: "one key", count: 20_000, sizeBytes: 100, key: "hot", mostBytes: MiB / 2 },
  { what: "large records", count: 44, sizeBytes: MiB, key: undefined, mostBytes: 38 * MiB },
])("behind a stuck record, it reads a bounded way among $what", async (shape) => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  await log.appendBatch(Array(shape.count).fill(Buffer.alloc(shape.sizeBytes)), { key: shape.key });
  const consumer = await log.consumer("c");
  let [release, handled] = [undefined, 0];
  const stuck = new Promise((resolve) => {
    release = resolve;
  });
  const handle = async ({ offset }) => {
    if (offset === 0) await stuck;
    handled++;
  };
  spy.reset();
  const running = consumer.run(handle, { concurrency: 8, follow: false });
  for (let before = -1; before !== handled + spy.bytes("read"); await isPending(running)) {
    before = handled + spy.bytes("read");
  }
  expect(spy.bytes("read")).toBeGreaterThan(0);
  expect(spy.bytes("read")).toBeLessThan(shape.mostBytes);
  expect(consumer.position).toBe(0);
  release();
  await running;
  expect([handled, consumer.position]).toEqual([shape.count, shape.count]);
});

test.each([1, 50])(
  "at a concurrency of %i, handlers that never wait let the event loop turn",
  async (concurrency) => {
    const { log } = await newLog();
    await fill(log, 200);
    const consumer = await log.consumer("c");
    const moveClock = movableClock();
    let [streak, longest] = [0, 0];
    const endStreak = () => {
      streak = 0;
    };
    const handle = () => {
      moveClock(1);
      if (streak === 0) setImmediate(endStreak);
      longest = Math.max(longest, ++streak);
    };
    await consumer.run(handle, { concurrency, follow: false });
    expect(longest).toBeLessThan(5);
  },
);

test("it commits past gaps, also those at the end, so that no lag is left", async () => {
  const { dir, log } = await newLog({ fs: quickFs() });
  await fill(log, 3, () => "a");
  await log.append("kept", { key: "b" });
  await log.append(undefined, { key: "a" });
  await log.compact({ tombstoneGraceMs: 0 });
  const consumer = await (await openLog(dir, { readOnly: true })).consumer("c");
  await expect(consumer.run(() => Promise.reject("down"), { retries: 0 })).rejects.toBe("down");
  expect(consumer.position).toBe(3);
  const seen = [];
  await consumer.run(({ offset }) => seen.push(offset), { follow: false });
  expect([seen, consumer.position]).toEqual([[3], 5]);

  const running = consumer.run(({ offset }) => seen.push(offset));
  await log.skipTo(100);
  await eventually(() => expect(consumer.position).toBe(100));
  await consumer.close();
  await running;
});

test("a trim that overtakes it is an error, after all that it had read is handled and committed", async () => {
  const { log } = await newLog();
  await log.appendBatch(Array(10_000).fill("x".repeat(100)));
  const [consumer, seen] = [await log.consumer("c"), []];
  const handle = async ({ offset }) => {
    if (offset === 0) await log.truncateBefore(9000);
    seen.push(offset);
  };
  await expectError(consumer.run(handle), "LOG_OUT_OF_RANGE");
  expect(seen.length).toBeGreaterThan(0);
  expect(seen).toEqual(range(0, consumer.position));
});

test("a commit that fails stops it, and the next run starts from the last that was stored", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  await fill(log, 3);
  const [consumer, seen] = [await log.consumer("c"), []];
  const mend = spy.fail("sync", "EIO", POSITION_FILE);
  await expectError(
    consumer.run(() => {}),
    "LOG_FAILED",
  );
  mend();
  await consumer.run(({ offset }) => seen.push(offset), { follow: false });
  expect([seen, consumer.position]).toEqual([[0, 1, 2], 3]);
});

test("workers that are killed in mid-run skip no record, and each goes on from the last commit", async () => {
  const { dir, log } = await newLog();
  await fill(log, 300, (offset) => `key ${offset % 7}`);
  async function work({ Log, input, send, stayAlive }) {
    stayAlive();
    const consumer = await (await Log.open(input.dir, { readOnly: true })).consumer("c", {
      lockTimeoutMs: Infinity,
    });
    send(consumer.position);
    let highest = 0;
    const handle = async ({ offset }) => {
      for (let turn = 0; turn < offset % 5; turn++) await new Promise(setImmediate);
      // This one never ends. Later ones do, and the kill comes once a commit has had its chance.
      while (offset === input.stuckAt) {
        await new Promise((resolve) => setTimeout(resolve, 5));
        if (consumer.position >= offset && highest > offset) process.kill(process.pid, "SIGKILL");
      }
      highest = Math.max(highest, offset);
      send(offset);
    };
    await consumer.run(handle, { concurrency: 4, follow: false });
    process.exit();
  }
  const handled = new Set();
  let expectedStart = 0;
  for (const stuckAt of [100, 200, 300]) {
    const [start, ...offsets] = await inProcess(work, { dir, stuckAt }).rest();
    expect([start, Math.min(...offsets)]).toEqual([expectedStart, expectedStart]);
    for (const offset of offsets) handled.add(offset);
    expectedStart = stuckAt;
  }
  expect([...handled].sort((a, b) => a - b)).toEqual(range(0, 300));
});
