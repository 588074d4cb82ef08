import { describe, expect, test } from "vitest";
import {
  expectError,
  expectFilled,
  fill,
  INDEXES,
  newLog,
  offsetsOf,
  openLog,
  range,
  textAt,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const { MAX_SAFE_INTEGER } = Number;

describe.each(Object.entries(INDEXES))("with %s", (_name, index) => {
  const options = () => ({ index: index(), segmentBytes: 1024, fs: quickFs() });

  test.each([2 ** 31 - 10, 2 ** 32 - 10, MAX_SAFE_INTEGER - 20])(
    "a log that starts at %d is exact",
    async (initialOffset) => {
      const { dir, log } = await newLog({ ...options(), initialOffset });
      expect([log.firstOffset, log.nextOffset]).toEqual([initialOffset, initialOffset]);
      await fill(log, 20);
      await log.close();
      const reopened = await openLog(dir, { ...options(), initialOffset: 7 });
      await expectFilled(reopened, range(initialOffset, initialOffset + 20));
      await expectError(reopened.read(initialOffset - 1), "LOG_OUT_OF_RANGE");
    },
  );

  const offsets = [0, 1, 70_000, 2 ** 31, 2 ** 32 + 1, 2 ** 40, 2 ** 40 + 1, MAX_SAFE_INTEGER - 1];
  const inputs = offsets.map((offset) => ({ offset, value: textAt(offset), timestamp: offset }));

  test.each([
    ["within a batch", [inputs]],
    ["between batches", inputs.map((input) => [input])],
  ])("gaps of any width %s are stepped over", async (_where, batches) => {
    const { dir, log } = await newLog(options());
    for (const batch of batches) await log.appendRecords(batch);
    async function check(handle) {
      await expectFilled(handle, offsets);
      expect(await offsetsOf(handle.records({ reverse: true }))).toEqual(offsets.toReversed());
      expect(await offsetsOf(handle.records({ from: 2 ** 33, to: 2 ** 41 }))).toEqual([
        2 ** 40,
        2 ** 40 + 1,
      ]);
      expect(await handle.offsetAt(2 ** 33)).toBe(2 ** 40);
      for (const gap of [2, 2 ** 32, 2 ** 50]) await expectError(handle.read(gap), "LOG_COMPACTED");
    }
    await check(log);
    await check(await openLog(dir, { ...options(), readOnly: true }));
    await log.compact();
    await log.close();
    await check(await openLog(dir, options()));
  });
});

test("a log refuses the append that would take it past the last exact offset", async () => {
  const { log } = await newLog({ initialOffset: MAX_SAFE_INTEGER - 1 });
  await expectError(log.appendBatch(["a", "b"]), "LOG_OUT_OF_RANGE");
  expect(await log.append("a")).toBe(MAX_SAFE_INTEGER - 1);
  await expectError(log.append("b"), "LOG_OUT_OF_RANGE", /no offsets left/);
  expect(log.nextOffset).toBe(MAX_SAFE_INTEGER);
});
