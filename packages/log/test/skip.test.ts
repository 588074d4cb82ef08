import { Log, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { describe, expect, test } from "vitest";
import {
  DURABILITIES,
  expectError,
  expectFilled,
  fill,
  INDEXES,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  SEED,
  textAt,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const boundsOf = ({ firstOffset, nextOffset }) => [firstOffset, nextOffset];
const openOn = (disk, options = {}) =>
  Log.open("/log", { fs: disk.fs, segmentBytes: 1024, syncIntervalMs: NEVER_MS, ...options });

describe.each(Object.entries(INDEXES))("with %s", (_name, index) => {
  test.each([
    [0, 1],
    [3, 10],
    [3, 2 ** 50],
  ])("%d records and a skip to %d read as a log with a gap", async (count, offset) => {
    const options = { index: index(), fs: quickFs() };
    const { dir, log } = await newLog(options);
    await fill(log, count);
    const reader = await openLog(dir, { ...options, readOnly: true });
    await log.skipTo(offset);
    async function check(handle) {
      expect([...boundsOf(handle), handle.durableOffset]).toEqual([0, offset, offset]);
      await expectFilled(handle, range(0, count));
      expect(await offsetsOf(handle.records({ reverse: true }))).toEqual(range(0, count).reverse());
      expect(await offsetsOf(handle.records({ from: offset - 1 }))).toEqual([]);
      await expectError(handle.read(offset - 1), "LOG_COMPACTED");
    }
    await check(log);
    await check(reader);
    await log.compact();
    await log.close();
    expect(await verify(dir)).toMatchObject({ ok: true, nextOffset: offset });
    const reopened = await openLog(dir, options);
    await check(reopened);
    await reopened.truncateBefore(offset);
    await fill(reopened, 1);
    await expectFilled(reopened, [offset]);
  });
});

test("it never goes back, and needs an offset and a writer", async () => {
  const { dir, log } = await newLog({ fs: quickFs() });
  await Promise.all([20, 5, 22, 0].map((offset) => log.skipTo(offset)));
  await log.skipTo(7);
  expect(boundsOf(log)).toEqual([0, 22]);
  for (const bad of [-1, 1.5, 2 ** 53, "30"]) {
    await expectError(log.skipTo(bad), "LOG_INVALID_ARGUMENT");
  }
  await expectError((await openLog(dir, { readOnly: true })).skipTo(30), "LOG_READ_ONLY");
  await Promise.all([log.skipTo(40), log.close()]);
  await expectError(log.skipTo(50), "LOG_CLOSED");
  expect((await openLog(dir)).nextOffset).toBe(40);
});

test.each(DURABILITIES)("at %s, appends made meanwhile keep their offsets", async (durability) => {
  const disk = new SimulatedDisk({ seed: SEED });
  const log = await openOn(disk, { durability });
  const appends = [];
  for (const offset of [1000, 2000, 3000]) {
    disk.onOperation = ({ kind }) => {
      if (kind !== "rename" || appends.length >= offset / 100) return;
      queueMicrotask(() => appends.push(log.append("during")));
    };
    appends.push(...range(0, 9).map((at) => log.append(textAt(at))));
    await log.skipTo(offset);
    expect(await log.append("after")).toBeGreaterThanOrEqual(offset);
  }
  disk.onOperation = undefined;
  const offsets = await Promise.all(appends);
  const stored = await offsetsOf(log.records());
  expect(stored).toHaveLength(offsets.length + 3);
  expect(stored).toEqual(expect.arrayContaining(offsets));
  await log.close();
});

test.each([0, 3])("after %d records, a crash leaves it done or not begun", async (count) => {
  const disk = new SimulatedDisk({ seed: SEED });
  const log = await openOn(disk);
  await fill(log, count);
  await log.sync();
  const crashes = [];
  const crash = (ends) => {
    for (const _ of range(0, 4)) crashes.push({ copy: disk.clone(SEED + crashes.length), ends });
  };
  disk.onOperation = () => crash([count, 50]);
  await log.skipTo(50);
  disk.onOperation = undefined;
  crash([50]);
  await log.close();
  for (const [at, { copy, ends }] of crashes.entries()) {
    if (at % 4 > 0) copy.powerLoss();
    const recovered = await openOn(copy);
    const end = recovered.nextOffset;
    expect(ends).toContain(end);
    await fill(recovered, 1);
    await recovered.skipTo(60);
    await expectFilled(recovered, [...range(0, count), end]);
    await recovered.close();
    expect(await verify("/log", { fs: copy.fs })).toMatchObject({ ok: true, nextOffset: 60 });
  }
});

test.each([false, true])(
  "an error at any step loses nothing (an append waits: %s)",
  async (waits) => {
    const outcomes = new Set();
    for (let failAt = 0, count = 1; failAt < count; failAt++) {
      const disk = new SimulatedDisk({ seed: SEED });
      const log = await openOn(disk, { durability: "fsync", onError: () => {} });
      await fill(log, 3);
      const appends = [];
      const append = () => appends.push(log.append("x").catch((error) => error));
      count = 0;
      disk.onOperation = () => {
        if (waits && count === failAt) queueMicrotask(append);
        // Twice, because a roll that fails is tried once more.
        return count++ >= failAt && count <= failAt + 2 ? "EIO" : undefined;
      };
      const failure = await log.skipTo(50).catch((error) => error);
      disk.onOperation = undefined;
      outcomes.add(failure?.code);
      append();
      const results = await Promise.all(appends);
      expect(results.join()).not.toContain("bug");
      await log.close().catch(() => {});
      disk.powerLoss();
      const recovered = await openOn(disk);
      const acknowledged = [0, 1, 2, ...results.filter(Number.isInteger)];
      expect(await offsetsOf(recovered.records())).toEqual(expect.arrayContaining(acknowledged));
      expect(recovered.nextOffset).toBeGreaterThanOrEqual(failure === undefined ? 50 : 3);
      await recovered.close();
    }
    expect([...outcomes]).toEqual(expect.arrayContaining([undefined, "LOG_FAILED"]));
  },
);

test("a skip that the disk refuses gives its offsets back", async () => {
  const disk = new SimulatedDisk({ seed: SEED });
  const log = await openOn(disk);
  await fill(log, 3);
  disk.onOperation = ({ kind }) => (kind === "write" ? "ENOSPC" : undefined);
  await expectError(log.skipTo(50), "LOG_IO");
  disk.onOperation = undefined;
  await fill(log, 20);
  await expectFilled(log, range(0, 23));
  await log.close();
});
