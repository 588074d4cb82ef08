import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import {
  eventually,
  expectError,
  expectFilled,
  fill,
  movableClock,
  newLog,
  openLog,
  range,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const HOUR_MS = 3_600_000;

const options = (retention) => ({ retention, segmentBytes: 1024, fs: quickFs() });

function segmentBytesIn(dir) {
  const files = readdirSync(dir).filter((name) => /\.(store|index)$/.test(name));
  const sizeOf = (name) => statSync(join(dir, name), { throwIfNoEntry: false })?.size ?? 0;
  return files.reduce((sum, name) => sum + sizeOf(name), 0);
}

const lockIn = (dir) => readdirSync(dir).find((name) => name.endsWith(".lock"));

/** Retention has had its say by the time that open resolves. */
async function reopen(dir, log, retention) {
  await log.close();
  return openLog(dir, options(retention));
}

describe("maxBytes", () => {
  test("bounds the disk under endless appends, with no segmentBytes given", async () => {
    const maxBytes = 64 * 1024;
    const { dir, log } = await newLog({ retention: { maxBytes }, fs: quickFs() });
    let peakBytes = 0;
    while (log.nextOffset < 6000) {
      await fill(log, 50);
      peakBytes = Math.max(peakBytes, segmentBytesIn(dir));
    }
    expect(peakBytes).toBeLessThan(2 * maxBytes);
    const settled = await reopen(dir, log, { maxBytes });
    expect(segmentBytesIn(dir)).toBeLessThan(1.01 * maxBytes);
    expect(segmentBytesIn(dir)).toBeGreaterThan(0.7 * maxBytes);
    await expectFilled(settled, range(settled.firstOffset, 6000));
  });

  test("applies at open, and never takes the segment being written", async () => {
    const { dir, log } = await newLog(options());
    await fill(log, 50);
    const { baseOffset } = (await log.stats()).segments.at(-1);
    await expectFilled(await reopen(dir, log, { maxBytes: 1 }), range(baseOffset, 50));
  });

  test("overtakes a slow reader with LOG_OUT_OF_RANGE", async () => {
    const { log } = await newLog(options({ maxBytes: 4096 }));
    await fill(log, 5);
    const records = log.records({ follow: true });
    await records.next();
    await fill(log, 100);
    await eventually(() => expect(log.firstOffset).toBeGreaterThan(5));
    await expectError(records.next(), "LOG_OUT_OF_RANGE");
  });
});

describe("maxAgeMs", () => {
  test("empties a log that has gone quiet, which then goes on", async () => {
    const { log } = await newLog(options({ maxAgeMs: 40 }));
    for (const end of [20, 22]) {
      await fill(log, end - log.nextOffset);
      await eventually(() => expect([log.firstOffset, log.nextOffset]).toEqual([end, end]));
    }
  });

  test("goes by the time of the append, whatever the timestamps say", async () => {
    const advance = movableClock();
    const { dir, log } = await newLog(options());
    const appendAll = (offsets, timestamp) =>
      log.appendRecords(offsets.map((offset) => ({ value: textAt(offset), timestamp })));
    await appendAll(range(0, 10), Number.MAX_SAFE_INTEGER);
    advance(2 * HOUR_MS);
    await appendAll(range(10, 20), 0);
    await appendAll(range(20, 30), -1);

    const retention = { maxAgeMs: HOUR_MS };
    const younger = await reopen(dir, log, retention);
    await expectFilled(younger, range(10, 30));
    await younger.close();
    advance(2 * HOUR_MS);
    const older = await openLog(dir, options(retention));
    expect([older.firstOffset, older.nextOffset]).toEqual([30, 30]);
  });

  test("keeps a young record that shares a segment with old ones", async () => {
    const advance = movableClock();
    const { dir, log } = await newLog(options());
    await fill(log, 2);
    advance(2 * HOUR_MS);
    await fill(log, 1);
    await expectFilled(await reopen(dir, log, { maxAgeMs: HOUR_MS }), [0, 1, 2]);
  });

  test("is not put off by a compaction", async () => {
    const advance = movableClock();
    const { dir, log } = await newLog(options());
    await fill(log, 30, (offset) => `key ${offset % 2}`);
    advance(0.75 * HOUR_MS);
    await log.compact();
    advance(0.75 * HOUR_MS);
    expect((await reopen(dir, log, { maxAgeMs: HOUR_MS })).firstOffset).toBe(30);
  });
});

describe("keepUnconsumed", () => {
  const retention = { maxBytes: 1, keepUnconsumed: true };

  test("holds back what the slowest consumer needs, open or not, until it is deleted", async () => {
    const { dir, log } = await newLog(options(retention));
    const [slow, fast] = [await log.consumer("slow"), await log.consumer("fast")];
    await fill(log, 60);
    await Promise.all([slow.commit(20), fast.commit(50)]);

    const held = await reopen(dir, log, retention);
    const holds = async (offset) => {
      const [{ baseOffset, nextOffset }] = (await held.stats()).segments;
      expect(baseOffset <= offset && offset < nextOffset).toBe(true);
    };
    await holds(20);
    await held.deleteConsumer("slow");
    await eventually(() => holds(50));
  });

  test("goes by no commit whose sync failed, until that has been made good", async () => {
    const spy = spyFs();
    const { dir, log } = await newLog({ ...options(), fs: spy.fs });
    const consumer = await log.consumer("c");
    await fill(log, 60);
    const heal = spy.fail("sync", "EIO", /\.consumer$/);
    await expectError(consumer.commit(50), "LOG_FAILED");
    heal();
    await log.close();

    // While the name is held, a new writer leaves its file as it is.
    const lock = spy.fs.lock(join(dir, "consumers", lockIn(join(dir, "consumers"))));
    const held = await openLog(dir, options(retention));
    expect([(await held.consumers())[0].position, held.firstOffset]).toEqual([50, 0]);
    lock.release();
    expect((await reopen(dir, held, retention)).firstOffset).toBeGreaterThan(40);
  });

  test("is off by default, and an overtaken consumer is told", async () => {
    const { log } = await newLog(options({ maxBytes: 1 }));
    const consumer = await log.consumer("slow");
    await fill(log, 60);
    await eventually(() => expect(log.firstOffset).toBeGreaterThan(0));
    await expectError(consumer.records().next(), "LOG_OUT_OF_RANGE");
  });

  test("a consumer made while a trim is being committed starts within the log", async () => {
    const spy = spyFs();
    const { log } = await newLog({ ...options(retention), segmentBytes: 4096, fs: spy.fs });
    const pin = await log.consumer("pin");
    await fill(log, 100);
    await pin.commit(1);
    const commit = spy.hold("sync", /log\.manifest\.next$/);
    await pin.commit(100);
    await commit.reached;
    const opening = log.consumer("new");
    // It may wait for the trim or not.
    await Promise.race([opening, sleep(200)]);
    commit.release();
    const consumer = await opening;
    await eventually(() => expect(log.firstOffset).toBeGreaterThan(0));
    expect((await consumer.records().next()).value.offset).toBe(log.firstOffset);
  });
});

test("a failure of retention goes to onError, and it tries again", async () => {
  const spy = spyFs();
  const errors = [];
  const { dir, log } = await newLog(options());
  await fill(log, 30);
  await log.close();
  const mend = spy.fail("write", "ENOSPC", /log\.manifest\.next$/);
  const onError = (error) => errors.push(error.code);
  const reopened = await openLog(dir, { ...options({ maxBytes: 1 }), fs: spy.fs, onError });
  expect([reopened.firstOffset, errors]).toEqual([0, ["LOG_IO"]]);
  mend();
  await fill(reopened, 10);
  await eventually(() => expect(reopened.firstOffset).toBeGreaterThan(29));
});
