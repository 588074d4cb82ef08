import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  expectFilled,
  fill,
  movableClock,
  NEVER_MS,
  newLog,
  offsetsOf,
  openLog,
  range,
  snapshot,
  storesIn,
  tempDir,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const HOUR_MS = 3_600_000;
/** The store that a compaction writes. */
const OUTPUT = /\.g\d+\.store$/;

const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });
const someKeys = (offset) => (offset % 5 === 0 ? undefined : `key ${offset % 7}`);

function survivors(offsets, keyAt) {
  const newest = new Map(offsets.map((offset) => [keyAt(offset), offset]));
  return offsets.filter((at) => keyAt(at) === undefined || newest.get(keyAt(at)) === at);
}

async function keyedLog(count, more = {}) {
  const opened = await newLog({ ...options(), ...more });
  await fill(opened.log, count, someKeys);
  return opened;
}

test("the newest record of each key and all unkeyed ones stay, unchanged, at their offsets", async () => {
  const { dir, log } = await keyedLog(100);
  const before = await collect(log.records());
  const { sizeBytes } = await log.stats();
  const kept = survivors(range(0, 100), someKeys);
  const report = await log.compact();
  expect(report.removedRecords).toBe(100 - kept.length);
  // The new, empty segment has a header.
  expect(report.freedBytes - (sizeBytes - (await log.stats()).sizeBytes)).toBeLessThan(1024);
  expect(report.freedBytes).toBeGreaterThan(100 * report.removedRecords);

  async function check(handle) {
    expect([handle.firstOffset, handle.nextOffset]).toEqual([0, 100]);
    expect(await collect(handle.records())).toEqual(kept.map((offset) => before[offset]));
    expect(await offsetsOf(handle.records({ from: 1, reverse: true }))).toEqual(
      kept.slice(1).reverse(),
    );
    for (const offset of range(0, 100)) {
      if (kept.includes(offset)) expect(await handle.read(offset)).toEqual(before[offset]);
      else await expectError(handle.read(offset), "LOG_COMPACTED");
    }
  }
  await check(log);
  await log.close();
  await check(await openLog(dir));
});

test("keys are told apart by their bytes, the empty one and long ones too", async () => {
  const { log } = await newLog(options());
  const long = "k".repeat(200);
  const keys = ["", "a", "A", "a\0", Buffer.of(0xff), Buffer.of(0xfe), `${long}1`, `${long}2`];
  await log.appendRecords(keys.map((key) => ({ key, value: "old" })));
  await log.appendRecords(keys.map((key) => ({ key: Buffer.from(key), value: "new" })));
  await log.compact();
  expect(await offsetsOf(log.records())).toEqual(range(8, 16));
});

test.each(DURABILITIES)(
  "at %s, it covers every append made before the call",
  async (durability) => {
    const { log } = await newLog({ ...options(), durability });
    for (const offset of range(0, 40)) void log.append(textAt(offset), { key: "key" });
    await log.compact();
    await expectFilled(log, [39]);
  },
);

test("a later compaction removes what an earlier one kept, and one with nothing to do does nothing", async () => {
  const { dir, log } = await newLog(options());
  expect(await log.compact()).toEqual({ removedRecords: 0, freedBytes: 0 });
  for (const end of [40, 80]) {
    await fill(log, 40, someKeys);
    await log.compact();
    await expectFilled(log, survivors(range(0, end), someKeys));
  }
  const before = snapshot(dir);
  expect(await log.compact()).toEqual({ removedRecords: 0, freedBytes: 0 });
  expect(snapshot(dir)).toEqual(before);
});

test("small leftover segments are merged, up to segmentBytes", async () => {
  const { dir, log } = await newLog({ ...options(), segmentBytes: 4096 });
  for (const _round of range(0, 60)) {
    await fill(log, 1);
    await log.compact();
  }
  expect(storesIn(dir).length).toBeLessThanOrEqual(5);
  const { segments } = await log.stats();
  expect(Math.max(...segments.map(({ sizeBytes }) => sizeBytes))).toBeLessThan(4096);
  await expectFilled(log, range(0, 60));
});

describe("a tombstone", () => {
  test("stays for a day from its append, whatever its timestamp and however often it is copied", async () => {
    const advance = movableClock();
    const { log } = await newLog(options());
    await log.append("v", { key: "a" });
    await log.append(undefined, { key: "a", timestamp: 0 });
    await log.append(undefined, { key: "b", timestamp: Number.MAX_SAFE_INTEGER });
    for (const hours of [0, 12, 11]) {
      advance(hours * HOUR_MS);
      await log.append("v", { key: "churn" });
      await log.compact();
      expect(await offsetsOf(log.records({ to: 3 }))).toEqual([1, 2]);
    }
    advance(2 * HOUR_MS);
    await log.compact();
    expect(await offsetsOf(log.records({ to: 3 }))).toEqual([]);
  });

  test("that was the last record leaves an empty log whose offsets go on", async () => {
    const { dir, log } = await newLog(options());
    await fill(log, 20, () => "key");
    await log.append(undefined, { key: "key" });
    await log.compact({ tombstoneGraceMs: 0 });
    await log.close();
    const reopened = await openLog(dir);
    expect(await collect(reopened.records({ reverse: true }))).toEqual([]);
    await fill(reopened, 1);
    await expectFilled(reopened, [21]);
  });
});

test("with more keys than fit in memory, it takes more passes to the same result", async () => {
  const keyAt = (offset) => `key ${(offset * 7) % 150}`;
  const bytesRead = [];
  for (const memoryBytes of [undefined, 1024]) {
    const spy = spyFs();
    const { log } = await newLog({ ...options(), segmentBytes: 8192, fs: spy.fs });
    await fill(log, 450, keyAt);
    await log.appendRecords(range(0, 50).map((at) => ({ key: keyAt(at), value: undefined })));
    await log.compact({ memoryBytes, tombstoneGraceMs: 0 });
    bytesRead.push(spy.bytes("read"));
    await expectFilled(log, range(350, 450));
  }
  expect(bytesRead[1]).toBeGreaterThan(2 * bytesRead[0]);
});

describe("while it is under way", () => {
  async function halfCompacted(compactOptions) {
    const spy = spyFs();
    const { dir, log } = await keyedLog(100, { fs: spy.fs });
    const output = spy.hold("rename", OUTPUT);
    const compaction = log.compact(compactOptions);
    await output.reached;
    return { dir, log, compaction, resume: output.release };
  }
  const kept = survivors(range(0, 100), someKeys);

  test("appends, rolls and reads go on, and the new records are left alone", async () => {
    const { log, compaction, resume } = await halfCompacted();
    await fill(log, 30, () => "later");
    await expectFilled(log, range(0, 130));
    resume();
    await compaction;
    await expectFilled(log, [...kept, ...range(100, 130)]);
  });

  test.each([1, 12, 60, 100])("a trim to %d holds, and no file is left over", async (offset) => {
    const { dir, log, compaction, resume } = await halfCompacted();
    await log.truncateBefore(offset);
    resume();
    await compaction;
    await log.close();
    const reopened = await openLog(dir);
    expect([reopened.firstOffset, reopened.recovery.removedFiles]).toEqual([offset, []]);
    await expectFilled(
      reopened,
      kept.filter((one) => one >= offset),
    );
  });

  test.each([false, true])(
    "an iteration gives every survivor once (reverse: %s)",
    async (reverse) => {
      const { log, compaction, resume } = await halfCompacted();
      const records = log.records({ reverse });
      const first = (await records.next()).value.offset;
      resume();
      await compaction;
      const seen = [first, ...(await offsetsOf(records))];
      expect(seen.filter((one) => kept.includes(one))).toEqual(reverse ? kept.toReversed() : kept);
      expect(new Set(seen).size).toBe(seen.length);
    },
  );

  test("a second call waits, and covers what came in between", async () => {
    const { log, compaction, resume } = await halfCompacted();
    await fill(log, 20, someKeys);
    const second = log.compact();
    resume();
    await Promise.all([compaction, second]);
    await expectFilled(log, survivors(range(0, 120), someKeys));
  });

  test("an abort stops it with the reason, and a later call finishes the job", async () => {
    const controller = new AbortController();
    const { dir, log, compaction, resume } = await halfCompacted({ signal: controller.signal });
    controller.abort(new Error("enough"));
    resume();
    await expect(compaction).rejects.toBe(controller.signal.reason);
    expect(readdirSync(dir).filter((name) => /\.g\d/.test(name))).toEqual([]);
    await expectFilled(log, range(0, 100));
    await log.compact();
    await expectFilled(log, kept);
  });

  test("an abort ends a call that waits behind it, at once", async () => {
    const { log, compaction, resume } = await halfCompacted();
    const controller = new AbortController();
    const waiting = log.compact({ signal: controller.signal });
    controller.abort(new Error("enough"));
    await expect(waiting).rejects.toBe(controller.signal.reason);
    resume();
    await compaction;
    await expectFilled(log, kept);
  });

  test("close stops it with LOG_CLOSED, and loses nothing", async () => {
    const { dir, log, compaction, resume } = await halfCompacted();
    const closing = log.close();
    resume();
    await Promise.all([expectError(compaction, "LOG_CLOSED"), closing]);
    await expectFilled(await openLog(dir), range(0, 100));
  });
});

test("a signal that is aborted already changes nothing", async () => {
  const { dir, log } = await keyedLog(20);
  const before = snapshot(dir);
  await expect(log.compact({ signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: "AbortError",
  });
  expect(snapshot(dir)).toEqual(before);
});

test.each([undefined, 1024])("progress rises to 1 (memoryBytes: %s)", async (memoryBytes) => {
  const { log } = await newLog({ ...options(), segmentBytes: 4096 });
  await fill(log, 200, (offset) => `key ${offset % 90}`);
  const fractions = [];
  await log.compact({ memoryBytes, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions.length).toBeGreaterThan(5);
  expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
  expect([fractions[0] > 0, fractions.at(-1)]).toEqual([true, 1]);
});

test("a full disk fails the compaction and not the log", async () => {
  const spy = spyFs();
  const { log } = await keyedLog(50, { fs: spy.fs });
  spy.fail("write", "ENOSPC", OUTPUT);
  await expectError(log.compact(), "LOG_IO");
  await fill(log, 1);
  await expectFilled(log, range(0, 51));
});

test("a compaction tried again during a backup keeps its segment when the backup ends", async () => {
  const spy = spyFs();
  const { dir, log } = await newLog({ ...options(), fs: spy.fs });
  await fill(log, 2, () => "key");
  const copy = spy.hold("syncDirectory", /\/copy$/);
  const backup = log.backup(`${tempDir()}/copy`);
  await copy.reached;

  const output = spy.hold("rename", OUTPUT);
  const failed = expectError(log.compact(), "LOG_IO");
  await output.reached;
  const mend = spy.fail("write", "ENOSPC", /log\.manifest\.next$/);
  output.release();
  await failed;
  mend();
  await log.compact();
  copy.release();
  await backup;
  await log.close();
  await expectFilled(await openLog(dir), [1]);
});
