import { getEventListeners } from "node:events";
import { cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { nodeFs, sparseIndex } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "../support/elsewhere.js";
import {
  collect,
  eventually,
  expectError,
  fill,
  INDEXES,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  storesIn,
  tempDir,
  textAt,
} from "../support/logs.js";
import { quickFs, spyFs } from "../support/spy-fs.js";
import { countTurns, heldTimers, steppedClock } from "./support.js";

const KiB = 1024;
/** With nothing mapped, every byte that is read is counted. */
const countingFs = () => spyFs(quickFs(nodeFs({ mapping: "none" })));

describe.each([
  ["index files", "mmapIndex", false],
  ["sparse index files", "sparseIndex", false],
  ["no index files", "mmapIndex", true],
  ["an index in memory", "memoryIndex", false],
])("past maxOpenSegments, with %s", (_name, index, isBackup) => {
  const [SEGMENTS, PER_SEGMENT] = [6, 4000];

  async function reader() {
    const options = { index: INDEXES[index](), segmentBytes: 512 * KiB };
    const { dir, log } = await newLog({ ...options, fs: quickFs() });
    for (const start of range(0, SEGMENTS + 1).map((at) => at * PER_SEGMENT)) {
      await log.appendBatch(range(start, start + PER_SEGMENT).map(textAt));
    }
    const copy = join(tempDir(), "copy");
    if (isBackup) await log.backup(copy);
    const spy = countingFs();
    const readOnly = { ...options, fs: spy.fs, readOnly: true, maxOpenSegments: 1 };
    return { spy, log: await openLog(isBackup ? copy : dir, readOnly) };
  }

  test("reads that overlap all finish, and scan each segment once at most", async () => {
    const { spy, log } = await reader();
    spy.reset();
    const offsets = range(1, SEGMENTS + 1).map((at) => at * PER_SEGMENT - 1);
    const records = await Promise.all(offsets.map((offset) => log.read(offset)));
    expect(records.map(({ value }) => `${value}`)).toEqual(offsets.map(textAt));
    expect(spy.bytes("read")).toBeLessThan(SEGMENTS * 512 * KiB);
  });

  test("a random read opens one file, and reads a few blocks", async () => {
    const { spy, log } = await reader();
    const readAll = (offsets) => offsets.map((offset) => `${log.readSync(offset).value}`);
    const scattered = range(0, 600).map(
      (at) => (at % SEGMENTS) * PER_SEGMENT + ((at * 997) % PER_SEGMENT),
    );
    readAll(scattered);
    spy.reset();
    expect(readAll(scattered)).toEqual(scattered.map(textAt));
    expect(spy.count("open", /store|index/)).toBeLessThanOrEqual(scattered.length);
    expect(spy.bytes("read", /store|index/) / scattered.length).toBeLessThan(16 * KiB);
  });
});

test("a segment that is read much again gets its index back", async () => {
  const spy = countingFs();
  const { log } = await newLog({ fs: spy.fs, segmentBytes: 1024, maxOpenSegments: 1 });
  await fill(log, 30);
  for (const offset of [1, 12, 1, 12, 1]) log.readSync(offset);
  spy.reset();
  for (let count = 0; count < 2000; count++) expect(`${log.readSync(1).value}`).toBe(textAt(1));
  expect(spy.count("open", /\.index$/)).toBe(1);
});

test.each([
  ["is deleted", (path) => rmSync(path)],
  ["is cut short", (path) => truncateSync(path, 150)],
  ["is replaced", (path, other) => writeFileSync(path, readFileSync(other))],
])("a suspended segment that %s is damage", async (_name, harm) => {
  const { dir, log } = await newLog({
    fs: quickFs(),
    segmentBytes: 1024,
    maxOpenSegments: 1,
    onError() {},
  });
  await fill(log, 30);
  for (const offset of [1, 12, 1, 12]) log.readSync(offset);
  harm(...storesIn(dir).map((file) => join(dir, file)));
  // Often enough for the store to be mapped again.
  for (let count = 0; count < 200; count++) await expectError(log.read(1), "LOG_CORRUPT");
});

describe.each([false, true])("a crowd (readOnly: %s)", (readOnly) => {
  async function crowdedLog(records) {
    const spy = spyFs();
    const fs = { ...spy.fs, watch: () => () => {} };
    const { dir, log } = await newLog({ fs, syncIntervalMs: NEVER_MS });
    await fill(log, records);
    return { spy, log, handle: readOnly ? await openLog(dir, { readOnly, fs }) : log };
  }

  test.each(["batches", "records"])("of %s() shares one time slice", async (method) => {
    const { handle } = await crowdedLog(40);
    const advance = steppedClock(0);
    const turns = countTurns();
    const served = new Map();
    const follow = async () => {
      for await (const item of handle[method]({ follow: true, to: 40 })) {
        if (!Array.isArray(item) && item.offset > 0) continue;
        advance(0.25);
        served.set(turns(), (served.get(turns()) ?? 0) + 1);
      }
    };
    await Promise.all(range(0, 300).map(follow));
    expect(Math.max(...served.values())).toBeLessThanOrEqual(10);
  });

  test("with far to go does not hold up a short read", async () => {
    const { handle } = await crowdedLog(3000);
    steppedClock(0.25);
    const crowd = range(0, 200).map(() => handle.batches());
    await Promise.all(crowd.map((one) => one.next()));
    const draining = Promise.all(crowd.map(async (one) => (await collect(one)).length));
    const turns = countTurns();
    expect(await offsetsOf(handle.records({ from: 7, to: 8 }))).toEqual([7]);
    expect(turns()).toBeLessThan(12);
    await draining;
    expect(turns()).toBeGreaterThan(100);
  });

  test("that is woken again and again does not hold up a chore", async () => {
    const pass = heldTimers();
    const { log, handle } = await crowdedLog(0);
    await Promise.all(range(0, 30).map((at) => handle.consumer(`${at}`)));
    steppedClock(0.25);
    const crowd = range(0, 200).map(() => collect(handle.batches({ follow: true })));
    let [isDone, turns] = [false, 0];
    void handle.consumers().then(() => {
      isDone = true;
    });
    for (; !isDone && turns < 1000; turns++) {
      void log.append("news");
      void pass(1000);
      await nextTurn();
    }
    expect(turns).toBeLessThan(150);
    await handle.close();
    await Promise.all(crowd);
  });

  test("that sleeps costs what one follower does, and takes one place on its signal", async () => {
    const pass = heldTimers();
    const { spy, log, handle } = await crowdedLog(0);
    const controller = new AbortController();
    const { signal } = controller;
    const crowd = range(0, 300).map(() => handle.records({ follow: true, signal }));
    const firsts = Promise.all(crowd.map((one) => one.next()));
    for (let turn = 0; turn < 1000; turn++) await nextTurn();
    expect(getEventListeners(signal, "abort")).toHaveLength(1);
    spy.reset();
    await pass(1000);
    expect(spy.calls.length).toBeLessThan(6);

    await log.append("news");
    await pass(1000);
    expect(new Set((await firsts).map(({ value }) => `${value.value}`))).toEqual(new Set(["news"]));
    const ends = Promise.allSettled(crowd.map((one) => one.next()));
    controller.abort("enough");
    expect(new Set((await ends).map(({ reason }) => reason))).toEqual(new Set(["enough"]));
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("that reads durably shares a sync", async () => {
    const { spy, handle } = await crowdedLog(3);
    spy.reset();
    await Promise.all(range(0, 200).map(() => collect(handle.records({ durable: true }))));
    expect(spy.count("sync")).toBe(1);
  });
});

test.each([
  ["small records", {}, 20_000, () => ({ value: textAt(0) })],
  ["gaps within blocks", {}, 20_000, (at) => ({ value: textAt(at), offset: at * 50 })],
  ["gaps between blocks", {}, 8000, (at) => ({ value: textAt(at), offset: at * 1e5 })],
  ["gaps past an index's reach", {}, 8000, (at) => ({ value: textAt(at), offset: at * 2 ** 33 })],
  ["large records", {}, 20, (at) => ({ value: Buffer.alloc(200 * KiB), offset: at * 9 })],
  ["much compression", { compression: "deflate" }, 3000, () => ({ value: Buffer.alloc(8 * KiB) })],
  [
    "a very sparse index",
    { index: sparseIndex({ intervalBytes: 2 ** 30 }) },
    20_000,
    () => ({ value: textAt(0) }),
  ],
])(
  "a reverse scan over %s reads a few times what a forward one does",
  async (_name, options, count, make) => {
    const spy = countingFs();
    const { log } = await newLog({ ...options, fs: spy.fs });
    await log.appendRecords(range(0, count).map(make));
    const scan = async (reverse) => {
      spy.reset();
      const offsets = (await collect(log.batches({ reverse }))).flat().map(({ offset }) => offset);
      return { offsets, bytes: spy.bytes("read") };
    };
    const [forward, reverse] = [await scan(false), await scan(true)];
    expect(reverse.offsets).toEqual(forward.offsets.toReversed());
    expect(reverse.bytes / forward.bytes).toBeLessThan(4);
  },
);

describe("an unfinished batch", () => {
  /** A log with one record, and then all but the last bytes of `values`. */
  async function killedDuring(values) {
    const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS });
    await log.append("first");
    await log.appendBatch(values);
    const copy = join(tempDir(), "copy");
    cpSync(dir, copy, { recursive: true });
    const store = join(copy, storesIn(copy)[0]);
    const whole = readFileSync(store);
    truncateSync(store, whole.length - 50);
    const spy = countingFs();
    return { copy, store, whole, spy, reader: await openLog(copy, { readOnly: true, fs: spy.fs }) };
  }

  async function look(reader) {
    await nextTurn();
    return reader.nextOffset;
  }

  test.each([
    ["of many blocks", Array(2000).fill(Buffer.alloc(1000))],
    ["of one record", [Buffer.alloc(2000 * KiB)]],
  ])("%s is read once, and seen when it is whole", async (_name, values) => {
    const { store, whole, spy, reader } = await killedDuring(values);
    expect(spy.bytes("read")).toBeLessThan(1.1 * whole.length);
    spy.reset();
    for (let count = 0; count < 10; count++) expect(await look(reader)).toBe(1);
    expect(spy.bytes("read")).toBeLessThan(10 * KiB);
    writeFileSync(store, whole, { flag: "r+" });
    expect(await look(reader)).toBe(1 + values.length);
    spy.reset();
    await look(reader);
    expect(spy.bytes("read")).toBeLessThan(KiB);
  });

  test.each([0, 1, 5000])(
    "is forgotten when others take its place, %d bytes longer",
    async (more) => {
      const { copy, store, reader } = await killedDuring(Array(20).fill("old ".repeat(250)));
      const oldBytes = statSync(store).size;
      const writer = await openLog(copy, { syncIntervalMs: NEVER_MS });
      await writer.append("short");
      // An entry of one record takes 46 bytes beside it.
      await writer.append("n".repeat(oldBytes + more - statSync(store).size - 47));
      expect(statSync(store).size).toBe(oldBytes + more);
      expect(await look(reader)).toBe(3);
      expect(await collect(reader.records())).toEqual(await collect(writer.records()));
    },
  );
});

test("a sleeping follower hears that the log has gone", async () => {
  const { dir, log } = await newLog();
  await log.close();
  const reader = await openLog(dir, { readOnly: true });
  const codes = [];
  const follow = () =>
    reader
      .records({ follow: true })
      .next()
      .catch(({ code }) => codes.push(code));
  const followers = [follow(), follow()];
  for (let turn = 0; turn < 10; turn++) await nextTurn();
  rmSync(join(dir, "log.manifest"));
  await eventually(() => expect(codes).toEqual(["LOG_NOT_FOUND", "LOG_NOT_FOUND"]));
  await Promise.all(followers);
});

test("memory is held in proportion to what the caller keeps", async () => {
  const child = inProcess(async ({ Log, input: dir, send, heldBytes, textAt }) => {
    const measure = async (name, options, write, use) => {
      const log = await Log.open(`${dir}/${name}`, options);
      await write(log);
      await log.sync();
      const before = heldBytes();
      const kept = await use(log);
      await new Promise((resolve) => setTimeout(resolve, 20));
      send([name, heldBytes() - before, kept.length]);
      await log.close();
    };
    const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
    const all = async (records) => {
      const kept = [];
      for await (const record of records) kept.push(record);
      return kept;
    };
    const small = (log) => log.appendBatch(times(2000, textAt));
    const compression = "deflate";
    await measure(
      "small compressed records",
      { compression },
      async (log) => {
        for (const at of times(1000, Number)) await log.append(textAt(at).repeat(11));
      },
      (log) => all(log.records()),
    );
    await measure(
      "large records that were let go",
      { compression, segmentBytes: 1024 },
      (log) => Promise.all(times(12, () => log.append(Buffer.alloc(1 << 20)))),
      async (log) => {
        for await (const _ of log.batches());
        return times(12, (offset) => log.readSync(offset).offset);
      },
    );
    await measure("short ranges", {}, small, (log) =>
      Promise.all(times(200, (from) => all(log.records({ from, to: from + 1 })))),
    );
    await measure("sleeping followers", {}, small, async (log) => {
      const followers = times(100, () => log.batches({ follow: true, from: 900 }));
      const toEnd = async (one) => (await one.next()).value.at(-1).offset === 1999 || toEnd(one);
      for (const follower of followers) await toEnd(follower).then(() => void follower.next());
      return followers;
    });
  }, tempDir());
  const held = await child.rest();
  expect(held.map(([, , count]) => count)).toEqual([1000, 12, 200, 100]);
  expect(held.filter(([, sizeBytes]) => sizeBytes > 3000 * KiB)).toEqual([]);
});
