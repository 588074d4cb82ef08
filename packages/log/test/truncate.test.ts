import { expect, test } from "vitest";
import {
  collect,
  expectError,
  expectFilled,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  range,
  storesIn,
  textAt,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });

test("truncateBefore is exact at every offset, and keeps only the segments it needs", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 25);
  for (const offset of range(1, 26)) {
    await log.truncateBefore(offset);
    expect([log.firstOffset, log.nextOffset]).toEqual([offset, 25]);
    await expectError(log.read(offset - 1), "LOG_OUT_OF_RANGE");
    await expectFilled(log, range(offset, 25));
    const { segments } = await log.stats();
    expect(storesIn(dir)).toEqual(segments.map(({ file }) => file));
    expect(segments.filter((one) => one.recordCount > 0 && one.nextOffset <= offset)).toEqual([]);
  }
});

test.each([10, 25])(
  "a trim to %d of 25 lasts through a reopen, and offsets go on",
  async (offset) => {
    const { dir, log } = await newLog(options());
    await fill(log, 25);
    await log.truncateBefore(offset);
    await log.close();
    const reopened = await openLog(dir, options());
    expect([reopened.firstOffset, await reopened.append(textAt(25))]).toEqual([offset, 25]);
    await expectFilled(reopened, range(offset, 26));
  },
);

test("it never goes back, and refuses an offset past the end", async () => {
  const { log } = await newLog(options());
  await fill(log, 25);
  await Promise.all([20, 5, 22, 0].map((offset) => log.truncateBefore(offset)));
  await expectError(log.truncateBefore(26), "LOG_OUT_OF_RANGE", /26/);
  await expectFilled(log, [22, 23, 24]);
});

test("the start of the log is never past what is on disk", async () => {
  const { log } = await newLog({ ...options(), durability: "buffer" });
  await fill(log, 3);
  await log.truncateBefore(2);
  expect(log.durableOffset).toBeGreaterThanOrEqual(2);
});

test("appends made during a trim of everything are kept", async () => {
  const { log } = await newLog(options());
  await fill(log, 25);
  const trim = log.truncateBefore(25);
  while (log.nextOffset < 50) await fill(log, 1);
  await trim;
  await expectFilled(log, range(25, 50));
  expect(await collect(log.records({ to: 25 }))).toEqual([]);
});
