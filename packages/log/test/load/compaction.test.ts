import { randomBytes } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nodeFs, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  collect,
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
} from "../support/logs.js";
import { quickFs, spyFs } from "../support/spy-fs.js";

const KiB = 1024;
const DAY_MS = 86_400_000;
const ANY_STORE = /\.store$/;

async function countedLog(more = {}) {
  const spy = spyFs(quickFs(nodeFs({ mapping: "none" })));
  const options = { fs: spy.fs, syncIntervalMs: NEVER_MS, ...more };
  return { ...(await newLog(options)), spy, options };
}

const sizesOf = async (log) => (await log.stats()).segments.map(({ sizeBytes }) => sizeBytes);

describe("on a clean log", () => {
  async function cleanLog() {
    const counted = await countedLog({ segmentBytes: 256 * KiB });
    await fill(counted.log, 3000, (offset) => `key ${offset % 2900}`);
    await counted.log.append(undefined, { key: "deleted" });
    await counted.log.compact();
    counted.spy.reset();
    return counted;
  }

  test("it reads no store and changes nothing, also after a reopen", async () => {
    const { dir, log, spy, options } = await cleanLog();
    await log.close();
    const reopened = await openLog(dir, options);
    const before = snapshot(dir);
    spy.reset();
    expect(await reopened.compact()).toEqual({ removedRecords: 0, freedBytes: 0 });
    expect([spy.bytes("read"), spy.count("write", /./)]).toEqual([0, 0]);
    expect(snapshot(dir)).toEqual(before);
  });

  test("it reads only the segment whose tombstone has come due", async () => {
    const advance = movableClock();
    const { log, spy } = await cleanLog();
    advance(2 * DAY_MS);
    expect((await log.compact()).removedRecords).toBe(1);
    expect(spy.count("read", /\/0{20}\.g\d+\.store$/)).toBe(0);
    spy.reset();
    await log.compact({ tombstoneGraceMs: 0 });
    expect(spy.bytes("read")).toBe(0);
  });

  test("records with no key are no reason to read the old ones, nor a new key to write them", async () => {
    const { log, spy } = await cleanLog();
    await fill(log, 1);
    await log.compact();
    expect(spy.bytes("read")).toBeLessThan(4 * KiB);
    await fill(log, 1, () => "new");
    await log.compact();
    expect(spy.bytes("write")).toBeLessThan(4 * KiB);
  });

  test("it still frees what a trim has left in the first segment", async () => {
    const { log, spy } = await cleanLog();
    await log.truncateBefore(1000);
    expect((await log.compact()).freedBytes).toBeGreaterThan(80 * KiB);
    spy.reset();
    await log.compact();
    expect(spy.bytes("read")).toBe(0);
  });

  test.each([
    ["missing", (path) => rmSync(path)],
    ["damaged", (path) => writeFileSync(path, "@log compaction 1 00000000\n{}\n")],
  ])("a cache that is %s costs one reading, and is no damage", async (_name, harm) => {
    const { dir, log, spy } = await cleanLog();
    harm(join(dir, "log.compaction"));
    expect((await verify(dir)).ok).toBe(true);
    expect((await log.compact({ tombstoneGraceMs: 0 })).removedRecords).toBe(1);
    spy.reset();
    await log.compact({ tombstoneGraceMs: 0 });
    expect(spy.bytes("read")).toBe(0);
  });
});

test("compacting after every few appends copies each record only a few times", async () => {
  const { dir, log, spy } = await countedLog();
  for (const _round of range(0, 128)) {
    await fill(log, 50);
    await log.compact();
  }
  expect(spy.bytes("write", ANY_STORE) / (await log.stats()).sizeBytes).toBeLessThan(9);
  expect(storesIn(dir).length).toBeLessThan(10);
  await expectFilled(log, range(0, 128 * 50));
});

describe("no segment comes out larger than segmentBytes", () => {
  test("when what stays compresses worse than what goes", async () => {
    const { log } = await countedLog({ segmentBytes: 128 * KiB, compression: "deflate" });
    for (const _round of range(0, 200)) {
      await log.append(randomBytes(3000));
      await log.append("status: ok; ".repeat(2000), { key: "state" });
    }
    const kept = (await collect(log.records())).filter(({ key, offset }) => !key || offset === 399);
    await log.compact();
    expect(Math.max(...(await sizesOf(log)))).toBeLessThanOrEqual(128 * KiB);
    expect(await collect(log.records())).toEqual(kept);
  });

  test("when gaps give each record a block of its own", async () => {
    const { log } = await countedLog({ segmentBytes: 8 * KiB });
    const offsets = range(0, 1000).map((at) => at * 100_000);
    for (const offset of offsets) {
      void log.appendRecords([
        { offset, value: "" },
        { key: "key", value: "" },
      ]);
    }
    await log.compact();
    expect(Math.max(...(await sizesOf(log)))).toBeLessThanOrEqual(8 * KiB);
    expect(await offsetsOf(log.records())).toEqual([...offsets, offsets.at(-1) + 1]);
  });

  test("when it was written under a higher limit, unless it is one record", async () => {
    const { dir, log, options } = await countedLog();
    await fill(log, 200, (offset) => `key ${offset % 190}`);
    await log.append(Buffer.alloc(10 * KiB));
    await log.close();
    const reopened = await openLog(dir, { ...options, segmentBytes: 4 * KiB });
    await reopened.compact();
    const { segments } = await reopened.stats();
    expect(segments.filter(({ sizeBytes }) => sizeBytes > 4 * KiB)).toMatchObject([
      { recordCount: 1 },
    ]);
    expect(await offsetsOf(reopened.records())).toEqual(range(10, 201));
    expect((await verify(dir)).ok).toBe(true);
  });
});
