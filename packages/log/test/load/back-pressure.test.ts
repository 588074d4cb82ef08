import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { json, Log } from "@log/log";
import { describe, expect, test } from "vitest";
import { inProcess } from "../support/elsewhere.js";
import {
  DURABILITIES,
  expectError,
  isPending,
  newLog,
  openLog,
  range,
  tempDir,
  textAt,
  textsOf,
} from "../support/logs.js";
import { spyFs } from "../support/spy-fs.js";
import { slowLog } from "./support.js";

const KiB = 1024;

describe.each(DURABILITIES)("at %s", (durability) => {
  test("past maxPendingBytes an append is refused at once, and nothing changes", async () => {
    const spy = spyFs();
    const options = { durability, fs: spy.fs, segmentBytes: 4 * KiB, maxPendingBytes: 20 * KiB };
    const { log } = await newLog(options);
    await log.append("x".repeat(3.5 * KiB));
    expect(log.pendingBytes).toBe(0);
    const roll = spy.hold("sync", /log\.manifest\.next$/);
    const admitted = range(0, 4).map((at) => log.append(`${at}`.repeat(4 * KiB)));
    const { pendingBytes } = log;
    expect(pendingBytes).toBeGreaterThan(16 * KiB);
    expect(pendingBytes).toBeLessThanOrEqual(20 * KiB);

    const large = "no".repeat(2 * KiB);
    await expectError(log.append(large), "LOG_BUSY", /maxPendingBytes \(20480\)/);
    await expectError(log.appendBatch([large]), "LOG_BUSY");
    await expectError(log.appendRecords([{ key: large, value: "" }]), "LOG_BUSY");
    await expectError(log.append(large, { expectedOffset: 0 }), "LOG_BUSY");
    await expectError(log.appendBatch(Array(100).fill("")), "LOG_BUSY");
    expect([log.pendingBytes, await isPending(Promise.race(admitted))]).toEqual([
      pendingBytes,
      true,
    ]);

    const small = log.append("small");
    roll.release();
    expect(await Promise.all([...admitted, small])).toEqual([1, 2, 3, 4, 5]);
    expect(log.pendingBytes).toBe(0);
    expect(await log.append(large)).toBe(6);
  });

  test("an append larger than the limit is taken when nothing else waits", async () => {
    const { log } = await newLog({ durability, maxPendingBytes: 1 });
    expect(await log.appendBatch(["a".repeat(10 * KiB), "b"])).toBe(0);
    expect(await log.append("c")).toBe(2);
  });
});

test("strings count by their bytes, and rejected appends no longer count", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  spy.fail("write", "ENOSPC");
  const rejected = expectError(log.append("€".repeat(1000)), "LOG_IO");
  expect(log.pendingBytes).toBeGreaterThan(3000);
  await rejected;
  expect(log.pendingBytes).toBe(0);
});

test("a caller who retries in a tight loop gets in", async () => {
  const { log } = await slowLog({ durability: "fsync", maxPendingBytes: 1 }, { min: 0, max: 0 });
  const first = log.append("first");
  let offset;
  while (offset === undefined) offset = await log.append("second").catch(() => undefined);
  expect([await first, offset]).toEqual([0, 1]);
});

test("a write stream waits for room instead of failing", async () => {
  const { log } = await slowLog({ durability: "fsync", maxPendingBytes: 1 });
  const other = log.append("other");
  await pipeline(Readable.from(["a", "b"]), log.createWriteStream());
  await other;
  expect(await textsOf(log.records())).toEqual(["other", "a", "b"]);
});

test.each([undefined, json()])(
  "a write stream and an endless appender both get on",
  async (codec) => {
    const options = { durability: "fsync", maxPendingBytes: 64 * KiB, codec };
    const { log } = await slowLog(options, { min: 0, max: 0 });
    let isStreaming = true;
    const other = (async () => {
      while (isStreaming) await log.append("other").catch(() => log.appendBatch([]));
    })();
    const chunks = range(0, 2000).map((at) => (codec ? [textAt(at)] : textAt(at)));
    await pipeline(Readable.from(chunks), log.createWriteStream());
    isStreaming = false;
    await other;
    expect((await textsOf(log.records())).filter((text) => text !== "other")).toEqual(
      range(0, 2000).map(textAt),
    );
  },
);

test("the option is checked, and a read-only handle has nothing pending", async () => {
  const { dir } = await newLog();
  await expectError(Log.open(tempDir(), { maxPendingBytes: 0 }), "LOG_INVALID_ARGUMENT");
  expect((await openLog(dir, { readOnly: true })).pendingBytes).toBe(0);
});

test("pendingBytes is about the memory that waiting appends hold", async () => {
  const child = inProcess(async ({ Log, input: dir, send, heldBytes }) => {
    const value = Buffer.alloc(20);
    const shapes = {
      single: (log) => log.append(value),
      keyed: (log) => log.append(value, { key: value }),
      batch: (log) => log.appendBatch([value, value, value, value, value]),
    };
    for (const [name, append] of Object.entries(shapes)) {
      const log = await Log.open(`${dir}/${name}`, { segmentBytes: 8 << 20 });
      await log.append(Buffer.alloc(8 << 20));
      const before = heldBytes();
      for (let count = 0; count < 30_000; count++) append(log);
      send((heldBytes() - before) / log.pendingBytes);
      await log.close();
    }
  }, tempDir());
  const ratios = await child.rest();
  expect(ratios).toHaveLength(3);
  expect(ratios.filter((ratio) => ratio < 0.5 || ratio > 1.2)).toEqual([]);
});
