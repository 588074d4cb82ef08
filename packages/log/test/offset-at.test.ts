import { nodeFs } from "@log/log";
import fc from "fast-check";
import { expect, test } from "vitest";
import { collect, INDEXES, newLog, openLog, range, SEED, textAt } from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

test("it gives the first offset at or after a time, else nextOffset", async () => {
  const { log } = await newLog({ initialOffset: 100 });
  expect(await log.offsetAt(0)).toBe(100);
  await log.appendRecords([10, 20, 20, 30].map((timestamp) => ({ value: "v", timestamp })));
  const times = [Number.NEGATIVE_INFINITY, 10, 10.5, 20, 30, 31, Number.POSITIVE_INFINITY];
  expect(await Promise.all(times.map((timeMs) => log.offsetAt(timeMs)))).toEqual([
    100, 100, 101, 101, 103, 104, 104,
  ]);
});

test.each(Object.keys(INDEXES))(
  "with %s, it agrees with a scan when timestamps are out of order",
  async (index) => {
    const { dir, log } = await newLog({
      index: INDEXES[index](),
      segmentBytes: 8192,
      fs: quickFs(),
    });
    const reader = await openLog(dir, { readOnly: true });
    const jitters = fc.sample(fc.integer({ min: -40, max: 40 }), { seed: SEED, numRuns: 400 });
    await Promise.all(
      jitters.map((jitter, at) => {
        const key = at % 3 === 0 ? undefined : `key ${at % 50}`;
        return log.append(textAt(at), { key, timestamp: at === 30 ? 150 : at - 200 + jitter });
      }),
    );
    async function check() {
      const records = await collect(log.records());
      const times = range(-50, 50).map((step) => step * 5);
      const expected = times.map((ms) => records.find((one) => one.timestamp >= ms)?.offset ?? 400);
      for (const handle of [log, reader]) {
        const found = await Promise.all(times.map((ms) => handle.offsetAt(ms)));
        expect(found, `SEED=${SEED}`).toEqual(expected);
      }
    }
    await check();
    await log.truncateBefore(31);
    await check();
    await log.compact();
    await check();
  },
);

test("it reads a small part of one segment", async () => {
  const spy = spyFs(quickFs(nodeFs({ mapping: "none" })));
  const { log } = await newLog({ segmentBytes: 2 * 1024 * 1024, fs: spy.fs });
  const value = Buffer.alloc(400);
  for (const batch of range(0, 150)) {
    await log.appendRecords(range(0, 100).map((at) => ({ value, timestamp: batch * 100 + at })));
  }
  spy.reset();
  expect(await log.offsetAt(8765)).toBe(8765);
  expect(spy.count("open")).toBe(1);
  expect(spy.bytes("read")).toBeLessThan(256 * 1024);
});
