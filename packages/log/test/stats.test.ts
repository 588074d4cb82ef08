import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { nodeFs } from "@log/log";
import { expect, test } from "vitest";
import { newLog, openLog, range, storesIn, textAt } from "./support/logs.js";

test("stats are plain data that agree with the files, on any handle", async () => {
  const { dir, log } = await newLog({ segmentBytes: 1024 });
  const startMs = Date.now();
  for (const from of [0, 10, 20]) {
    await log.appendRecords(
      range(from, from + 10).map((at) => ({ value: textAt(at), timestamp: -at })),
    );
  }
  await log.truncateBefore(12);
  await log.sync();
  const stats = await log.stats();
  const sizeOf = (name) => statSync(join(dir, name)).size;
  const total = (names) => names.reduce((sum, name) => sum + sizeOf(name), 0);
  const recentMs = expect.toSatisfy((ms) => ms >= startMs && ms <= Date.now());
  const expected = {
    id: log.id,
    firstOffset: 12,
    nextOffset: 30,
    durableOffset: 30,
    sizeBytes: total(storesIn(dir)),
    indexBytes: total(readdirSync(dir).filter((name) => name.endsWith(".index"))),
    index: "mmap",
    mapping: nodeFs().mapping,
    writes: "plain",
    segments: [10, 20].map((baseOffset, at) => ({
      file: storesIn(dir)[at],
      baseOffset,
      nextOffset: baseOffset + 10,
      recordCount: 10,
      sizeBytes: sizeOf(storesIn(dir)[at]),
      maxTimestamp: -baseOffset,
      firstWrittenAt: recentMs,
      lastWrittenAt: recentMs,
    })),
    consumers: [],
  };
  expect(JSON.parse(JSON.stringify(stats))).toEqual(expected);
  expect(await (await openLog(dir, { readOnly: true })).stats()).toEqual(expected);
});
