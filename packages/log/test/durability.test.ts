import { setImmediate as nextTurn } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  DURABILITIES,
  eventually,
  expectError,
  fill,
  isPending,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  textAt,
} from "./support/logs.js";
import { spyFs } from "./support/spy-fs.js";

async function watchedLog(options) {
  const spy = spyFs();
  const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS, fs: spy.fs, ...options });
  spy.reset();
  return { dir, log, spy, outside: await openLog(dir, { readOnly: true }) };
}

test("at buffer, an append resolves and is readable with no system call", async () => {
  const { log, spy, outside } = await watchedLog({ durability: "buffer" });
  await log.append("a");
  expect((await log.read(0)).value.toString()).toBe("a");
  expect(spy.calls).toEqual([]);
  expect([log.nextOffset, outside.nextOffset, log.durableOffset]).toEqual([1, 0, 0]);

  await log.flush();
  expect([outside.nextOffset, log.durableOffset, spy.count("sync")]).toEqual([1, 0, 0]);
  await log.sync();
  expect([log.durableOffset, spy.count("sync")]).toEqual([1, 1]);
});

test("by default, an append resolves once it is in the kernel", async () => {
  const { log, spy, outside } = await watchedLog({});
  await log.append("a");
  expect([spy.count("write"), spy.count("sync")]).toEqual([1, 0]);
  expect([outside.nextOffset, log.durableOffset]).toEqual([1, 0]);
});

test("at fsync, an append is neither resolved nor readable until the disk has it", async () => {
  const { log, spy } = await watchedLog({ durability: "fsync" });
  await log.append("a");
  const follower = log.records({ from: 1, follow: true }).next();
  const sync = spy.hold("sync");
  const append = log.append("b");
  await sync.reached;

  expect(await isPending(Promise.race([append, follower]))).toBe(true);
  expect([log.nextOffset, log.durableOffset]).toEqual([1, 1]);
  await expectError(log.read(1), "LOG_OUT_OF_RANGE");
  expect(await offsetsOf(log.records())).toEqual([0]);

  sync.release();
  expect(await append).toBe(1);
  expect([log.nextOffset, log.durableOffset, (await follower).value.offset]).toEqual([2, 2, 1]);
});

test.each(["flush", "fsync"])(
  "at %s, appends made together share one write",
  async (durability) => {
    const { log, spy } = await watchedLog({ durability });
    await fill(log, 500);
    expect(spy.count("write")).toBe(1);
    expect(spy.count("sync")).toBe(durability === "fsync" ? 1 : 0);
  },
);

test("appends made during an fsync are not covered by it, and share the next", async () => {
  const { log, spy } = await watchedLog({ durability: "fsync" });
  const first = spy.hold("sync");
  const early = log.append("early");
  await first.reached;
  const late = [];
  for (const at of range(0, 20)) {
    late.push(log.append(textAt(at)));
    await nextTurn();
  }
  first.release();
  const second = spy.hold("sync");
  await early;
  expect(await isPending(Promise.race(late))).toBe(true);
  second.release();
  expect(await Promise.all(late)).toEqual(range(1, 21));
  expect(spy.count("sync")).toBe(2);
});

test("bufferBytes bounds what waits in memory, and 0 writes each append", async () => {
  const { log, spy, outside } = await watchedLog({ durability: "buffer", bufferBytes: 4096 });
  for (const offset of range(0, 400)) await log.append(textAt(offset));
  expect(log.nextOffset - outside.nextOffset).toBeLessThanOrEqual(4096 / 100);
  expect(spy.count("write")).toBeLessThan(15);

  const unbuffered = await watchedLog({ durability: "buffer", bufferBytes: 0 });
  await fill(unbuffered.log, 5);
  expect([unbuffered.spy.count("write"), unbuffered.outside.nextOffset]).toEqual([5, 5]);
});

describe.each(["buffer", "flush"])("at %s", (durability) => {
  test("a large import is synced as it goes, long before a roll or the timer", async () => {
    const { log, spy } = await watchedLog({ durability });
    const megabyte = Buffer.alloc(2 ** 20);
    for (const _ of range(0, 15)) await log.append(megabyte);
    expect(spy.count("sync")).toBe(0);
    for (const _ of range(0, 2)) await log.append(megabyte);
    await eventually(() => expect(log.durableOffset).toBeGreaterThanOrEqual(16));
  });

  test("the background syncs each time there is something new", async () => {
    const { log, outside } = await watchedLog({ durability, syncIntervalMs: 5 });
    for (const count of [1, 2, 3]) {
      await fill(log, 1);
      await eventually(() =>
        expect([log.durableOffset, outside.durableOffset]).toEqual([count, count]),
      );
    }
  });

  test("appends and reads go on during an fsync, which vouches only for what came before", async () => {
    const { log, spy } = await watchedLog({ durability });
    await fill(log, 2);
    const held = spy.hold("sync");
    const sync = log.sync();
    await held.reached;
    await fill(log, 2);
    expect(await offsetsOf(log.records())).toEqual([0, 1, 2, 3]);
    expect(log.durableOffset).toBe(0);
    held.release();
    await sync;
    expect(log.durableOffset).toBe(2);
  });

  test("a durable reader gets a record only once it is on disk", async () => {
    const { log, spy } = await watchedLog({ durability });
    await fill(log, 3);
    const held = spy.hold("sync");
    const reading = offsetsOf(log.records({ durable: true }));
    expect(await isPending(reading)).toBe(true);
    held.release();
    expect([await reading, log.durableOffset]).toEqual([[0, 1, 2], 3]);
  });
});

describe.each(DURABILITIES)("at %s", (durability) => {
  test("flush and sync cover appends that nobody awaited, across rolls", async () => {
    const { log, outside } = await watchedLog({ durability, segmentBytes: 1024 });
    for (const offset of range(0, 30)) void log.append(textAt(offset));
    await log.flush();
    expect(outside.nextOffset).toBe(30);
    for (const offset of range(30, 60)) void log.append(textAt(offset));
    await log.sync();
    expect(log.durableOffset).toBe(60);
  });

  test("syncs asked for together are one", async () => {
    const { log, spy } = await watchedLog({ durability });
    await Promise.all([log.append("a"), ...range(0, 10).map(() => log.sync())]);
    expect([log.durableOffset, spy.count("sync")]).toEqual([1, 1]);
  });
});
