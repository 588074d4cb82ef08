import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import zlib from "node:zlib";
import { Log } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  collect,
  expectError,
  expectFilled,
  fill,
  newLog,
  offsetsOf,
  openLog,
  range,
  tempDir,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const HAS_ZSTD = "zstdCompressSync" in zlib;
const COMPRESSIONS = HAS_ZSTD ? ["deflate", "zstd"] : ["deflate"];

describe.each(COMPRESSIONS)("%s", (compression) => {
  test("shrinks text, which a handle with no setting reads in any order", async () => {
    const { dir, log } = await newLog({ compression });
    await fill(log, 1000);
    expect((await log.stats()).sizeBytes).toBeLessThan(1000 * 20);
    const reader = await openLog(dir, { readOnly: true });
    await expectFilled(reader, range(0, 1000));
    expect(await offsetsOf(reader.records({ from: 7, to: 900, reverse: true }))).toEqual(
      range(7, 900).reverse(),
    );
  });

  test("costs next to nothing on noise, and copes with what shrinks a thousandfold", async () => {
    const { log } = await newLog({ compression });
    const noise = createHash("shake256", { outputLength: 100_000 }).update("noise").digest();
    const values = [noise, Buffer.alloc(4_000_000), Buffer.alloc(0)];
    await log.appendBatch(values);
    expect((await log.stats()).sizeBytes).toBeLessThan(110_000);
    const records = await collect(log.records());
    expect(records.map(({ value }, at) => value.equals(values[at]))).toEqual([true, true, true]);
  });

  test("gives a highly compressed log in batches of bounded size", async () => {
    const { log } = await newLog({ compression });
    await log.appendBatch(Array(1000).fill(Buffer.alloc(10_000)));
    for (const reverse of [false, true]) {
      const counts = [];
      for await (const { length } of log.batches({ reverse })) counts.push(length);
      expect(counts.reduce((a, b) => a + b)).toBe(1000);
      expect(Math.max(...counts)).toBeLessThan(300);
    }
  });

  test("never gives a record of a failed write in the place of its successor", async () => {
    const spy = spyFs();
    const { log } = await newLog({ compression, fs: spy.fs });
    await fill(log, 5);
    const mend = spy.fail("write", "ENOSPC");
    const failed = expectError(log.appendBatch(Array(5).fill("lost".repeat(50))), "LOG_IO");
    log.readSync(4);
    await failed;
    mend();
    await log.appendBatch(range(5, 10).map(textAt));
    await expectFilled(log, range(0, 10));
  });
});

test("compression is turned on and off at any reopen, and compaction reads the mix", async () => {
  const dir = tempDir();
  for (const compression of [undefined, ...COMPRESSIONS, undefined, "deflate"]) {
    const log = await openLog(dir, { compression, segmentBytes: 16_384, fs: quickFs() });
    await fill(log, 100, (offset) => (offset % 2 === 0 ? "even" : undefined));
    await expectFilled(log, range(0, log.nextOffset));
    await log.close();
  }
  const log = await openLog(dir);
  await log.compact();
  const stays = (offset) => offset % 2 === 1 || offset === log.nextOffset - 2;
  await expectFilled(log, range(0, log.nextOffset).filter(stays));
});

test.skipIf(HAS_ZSTD)("where the runtime has no zstd, open says so and makes nothing", async () => {
  const dir = join(tempDir(), "log");
  await expectError(Log.open(dir, { compression: "zstd" }), "LOG_INVALID_ARGUMENT", /no zstd/);
  expect(existsSync(dir)).toBe(false);
});
