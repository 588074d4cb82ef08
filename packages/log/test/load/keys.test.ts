import { cpSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { nodeFs } from "@log/log";
import { describe, expect, test, vi } from "vitest";
import {
  collect,
  eventually,
  expectError,
  fill,
  isPending,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  storesIn,
  tempDir,
} from "../support/logs.js";
import { quickFs, spyFs } from "../support/spy-fs.js";
import { countTurns, steppedClock } from "./support.js";

/** With no mapping, every byte that is read is counted. */
const countingFs = () => spyFs(quickFs(nodeFs({ mapping: "none" })));
const sizeOf = (dir, ending) =>
  readdirSync(dir).reduce(
    (sum, name) => sum + (name.endsWith(ending) ? statSync(join(dir, name)).size : 0),
    0,
  );

async function fillKeys(log, count, keyAt) {
  for (let done = 0; done < count; done += 1000) {
    const offsets = range(log.nextOffset, log.nextOffset + 1000);
    await log.appendRecords(offsets.map((at) => ({ key: keyAt(at), value: "v".repeat(100) })));
  }
}

test("after a crash, an open reads only the tail, and a miss opens no segment", async () => {
  const options = { keyIndex: true, segmentBytes: 128 * 1024, syncIntervalMs: NEVER_MS };
  const { dir, log: first } = await newLog({ ...options, fs: quickFs() });
  await fillKeys(first, 50_000, (offset) => `key ${offset}`);
  await first.close();
  const log = await openLog(dir, { ...options, fs: quickFs() });
  await fill(log, 100, () => "tail");
  const copy = tempDir();
  cpSync(dir, copy, { recursive: true });
  for (const readOnly of [true, false]) {
    const spy = countingFs();
    const later = await openLog(copy, { ...options, fs: spy.fs, readOnly });
    expect((await later.latest("tail")).offset).toBe(50_099);
    expect(spy.bytes("read")).toBeLessThan(sizeOf(copy, ".store") / 20);
    spy.reset();
    for (const n of range(0, 100)) expect(await later.latest(`no key ${n}`)).toBeUndefined();
    // One key in a thousand has the hash of another.
    expect(spy.count("open")).toBeLessThan(3);
    spy.reset();
    expect((await later.latest("key 123")).offset).toBe(123);
    expect(spy.bytes("read")).toBeLessThan(32 * 1024);
  }
});

test("the index is saved as the log grows, with no close", async () => {
  const options = { keyIndex: true, segmentBytes: 128 * 1024, syncIntervalMs: NEVER_MS };
  const { dir, log } = await newLog({ ...options, fs: quickFs() });
  await fillKeys(log, 20_000, (offset) => `key ${offset}`);
  await eventually(async () => {
    const spy = countingFs();
    const reader = await openLog(dir, { keyIndex: true, readOnly: true, fs: spy.fs });
    await reader.latest("no key");
    await reader.close();
    expect(spy.bytes("read")).toBeLessThan(500_000);
  });
});

test("a rebuild lets the event loop turn, and a thousand searches share it", async () => {
  const { dir, log: first } = await newLog({ fs: quickFs() });
  await fillKeys(first, 100_000, (offset) => `key ${offset}`);
  await first.close();
  const spy = countingFs();
  const log = await openLog(dir, { keyIndex: true, fs: spy.fs });
  const turns = countTurns();
  const found = await Promise.all(range(0, 1000).map((n) => log.latest(`key ${n}`)));
  expect(found.map(({ offset }) => offset)).toEqual(range(0, 1000));
  expect(spy.bytes("read")).toBeLessThan(1.5 * sizeOf(dir, ".store"));
  expect(turns()).toBeGreaterThan(10);
});

test.each([
  [true, false],
  [false, false],
  [true, true],
])(
  "ten thousand followers are woken by their own keys only, index %s, read-only %s",
  async (keyIndex, readOnly) => {
    const spy = countingFs();
    const { dir, log: writer } = await newLog({ keyIndex, fs: readOnly ? quickFs() : spy.fs });
    const log = readOnly ? await openLog(dir, { keyIndex, readOnly, fs: spy.fs }) : writer;
    // A follower that is woken looks at its signal.
    const { signal } = new AbortController();
    const looks = vi.spyOn(signal, "aborted", "get");
    const follow = (n) => offsetsOf(log.records({ key: `${n}`, follow: true, limit: 1, signal }));
    const followers = range(0, 10_000).map(follow);
    await eventually(() => expect(looks.mock.calls.length).toBeGreaterThanOrEqual(20_000));
    await isPending(followers[0]);
    looks.mockClear();
    spy.reset();
    for (const n of range(0, 20)) {
      await writer.appendBatch(Array(50).fill("noise"), { key: "nobody's" });
      const offset = await writer.append("v", { key: `${n}` });
      expect(await followers[n]).toEqual([offset]);
    }
    expect(looks.mock.calls.length).toBeLessThan(20 * 10);
    expect(spy.bytes("read")).toBeLessThan(5 * sizeOf(dir, ".store"));
    looks.mockRestore();
    const first = await writer.appendRecords(
      range(20, 10_000).map((n) => ({ key: `${n}`, value: "v" })),
    );
    expect((await Promise.all(followers.slice(20))).flat()).toEqual(range(first, first + 9980));
  },
);

test("in a busy process, a rebuild gets more than a millisecond of each turn", async () => {
  const { dir, log: first } = await newLog({ fs: quickFs() });
  await fillKeys(first, 60_000, (offset) => `key ${offset}`);
  await first.close();
  // Each step of work takes a millisecond, and the rest of the process 40 in each turn.
  const pass = steppedClock(0.5);
  const log = await openLog(dir, { keyIndex: true, fs: quickFs() });
  const found = log.latest("key 0");
  let [turns, isDone] = [0, false];
  for (void found.then(() => (isDone = true)); !isDone; turns++) {
    pass(40);
    await nextTurn();
  }
  expect((await found).offset).toBe(0);
  // It reads the log in 50 runs or more.
  expect(turns).toBeLessThan(15);
});

test("conditions on old records do not stop appends from sharing a block", async () => {
  const sizes = [];
  for (const hasConditions of [false, true]) {
    const { log } = await newLog({ keyIndex: true, fs: quickFs() });
    await fill(log, 200, String);
    const options = (n) => ({ key: `${n}`, expectedKeyOffset: hasConditions ? n : undefined });
    await Promise.all(range(0, 200).map((n) => log.append("v", options(n))));
    sizes.push((await log.stats()).sizeBytes);
  }
  expect(sizes[1] - sizes[0]).toBeLessThan(500);
});

test("retention and compaction keep the index in proportion to the log", async () => {
  for (const more of [{ retention: { maxBytes: 400_000 } }, { compaction: { dirtyRatio: 0.5 } }]) {
    const { dir, log } = await newLog({
      keyIndex: true,
      segmentBytes: 65_536,
      fs: quickFs(),
      ...more,
    });
    await fillKeys(log, 60_000, (offset) => `key ${offset % 1000}`);
    await eventually(() => expect(sizeOf(dir, ".store")).toBeLessThan(600_000));
    await eventually(() => expect(sizeOf(dir, ".keys")).toBeLessThan(200_000));
    expect((await log.latest("key 999")).offset).toBe(59_999);
  }
});

test("with the index, compaction reads only the segments that lose a record", async () => {
  const spy = countingFs();
  const { dir, log } = await newLog({ keyIndex: true, segmentBytes: 128 * 1024, fs: spy.fs });
  await fillKeys(log, 40_000, (offset) => `key ${offset}`);
  await log.compact();
  await log.appendRecords(["key 5", "key 30000", "new"].map((key) => ({ key, value: "again" })));
  spy.reset();
  expect((await log.compact()).removedRecords).toBe(2);
  expect(spy.bytes("read")).toBeLessThan(sizeOf(dir, ".store") / 5);
  expect(await offsetsOf(log.records({ key: "key 5" }))).toEqual([40_000]);
  // With too many new keys to look each up, it reads everything, to the same effect.
  await fillKeys(log, 20_000, (offset) => `key ${2 * (offset - 40_003)}`);
  expect((await log.compact({ memoryBytes: 256 * 1024 })).removedRecords).toBe(20_000);
  expect(await collect(log.records())).toHaveLength(40_001);
});

describe("background compaction", () => {
  const options = (dirtyRatio) => ({
    segmentBytes: 16_384,
    compaction: { dirtyRatio },
    fs: quickFs(),
  });

  test("waits until enough of the log is new", async () => {
    const { dir, log: first } = await newLog({ segmentBytes: 16_384, fs: quickFs() });
    await fill(first, 2000, String);
    await first.compact();
    await fill(first, 1000, (offset) => `${offset % 1000}`);
    await first.close();
    const before = storesIn(dir);
    const patient = await openLog(dir, options(0.5));
    await isPending(patient.sync());
    await patient.close();
    expect(storesIn(dir)).toEqual(before);
    const log = await openLog(dir, options(0.25));
    await eventually(async () => expect(await offsetsOf(log.records())).toEqual(range(1000, 3000)));
  });

  test("looks at a log that does not roll", async () => {
    const compaction = { tombstoneGraceMs: 0 };
    const { log } = await newLog({ compaction, syncIntervalMs: 5, fs: quickFs() });
    await log.appendRecords([
      ...range(0, 1000).map(() => ({ key: "k", value: "v".repeat(100) })),
      { key: "gone", value: undefined },
    ]);
    await eventually(async () => expect(await offsetsOf(log.records())).toEqual([999]));
  });

  test("reports a failure, does not spin, and stops at close", async () => {
    const [spy, errors] = [spyFs(), []];
    const { log } = await newLog({
      ...options(0.1),
      fs: spy.fs,
      onError: (error) => errors.push(error.code),
    });
    const heal = spy.fail("write", "ENOSPC", /\.g\d+\.store$/);
    for (const _ of range(0, 40)) await fill(log, 150, () => "k");
    await eventually(() => expect(errors).toContain("LOG_IO"));
    expect(errors.length).toBeLessThan(20);
    heal();
    for (const _ of range(0, 20)) await fill(log, 150, () => "k");
    await eventually(async () => expect((await log.stats()).sizeBytes).toBeLessThan(100_000));
    const count = errors.length;
    await fill(log, 1000, () => "k");
    await log.close();
    expect(errors).toHaveLength(count);
  });

  test("refuses a ratio that is no share", async () => {
    for (const dirtyRatio of [0, 1.5, -1, Number.NaN, "0.5"]) {
      await expectError(
        openLog(tempDir(), options(dirtyRatio)),
        "LOG_INVALID_ARGUMENT",
        /dirtyRatio/,
      );
    }
    await expectError(openLog(tempDir(), { compaction: true }), "LOG_INVALID_ARGUMENT");
  });
});
