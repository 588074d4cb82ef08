import {
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { Log, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  collect,
  expectError,
  expectFilled,
  fill,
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
import { spyFs } from "./support/spy-fs.js";

const COPIED_STORE = /\/copy\/\d+\.store$/;

describe.each([
  ["the writer's handle", false],
  ["a read-only handle", true],
])("from %s", (_name, readOnly) => {
  async function handles() {
    const spy = spyFs();
    const { dir, log } = await newLog({ segmentBytes: 1024, fs: spy.fs });
    await fill(log, 40, (offset) => (offset < 30 ? "key" : undefined));
    const handle = readOnly ? await openLog(dir, { readOnly, fs: spy.fs }) : log;
    return { dir, log, handle, spy, target: join(tempDir(), "copy") };
  }

  test("the copy has the same records, start, id and consumers, and a life of its own", async () => {
    const { log, handle, target } = await handles();
    await log.compact();
    await log.truncateBefore(3);
    await fill(log, 3);
    await (await log.consumer("c")).commit(35);
    const fractions = [];
    const report = await handle.backup(target, { onProgress: (at) => fractions.push(at.fraction) });
    expect(fractions).toEqual([...new Set(fractions)].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expect((await verify(target)).ok).toBe(true);

    const copy = await openLog(target);
    const { sizeBytes, consumers } = await copy.stats();
    expect(report).toEqual({ firstOffset: 3, nextOffset: 43, sizeBytes });
    expect([copy.id, consumers]).toEqual([log.id, [{ name: "c", position: 35, lag: 8 }]]);
    expect(await collect(copy.records())).toEqual(await collect(log.records()));
    await fill(copy, 20);
    await expectFilled(log, range(29, 43));
  });

  test("appends go on meanwhile, and the copy ends between two batches", async () => {
    const { log, handle, target } = await handles();
    let report;
    const backup = handle.backup(target).then((result) => {
      report = result;
    });
    while (report === undefined) {
      await log.appendBatch(range(log.nextOffset, log.nextOffset + 4).map(textAt));
    }
    await backup;
    expect(log.nextOffset).toBeGreaterThan(40);
    expect([report.nextOffset >= 40, report.nextOffset % 4]).toEqual([true, 0]);
    await expectFilled(await openLog(target), range(0, report.nextOffset));
  });

  test("a trim and a compaction meanwhile leave the copy as the log was at one moment", async () => {
    const { dir, log, handle, spy, target } = await handles();
    const copying = spy.hold("sync", COPIED_STORE);
    const backup = handle.backup(target);
    await copying.reached;
    await log.truncateBefore(15);
    await log.compact();
    copying.release();
    await backup;

    const copy = await openLog(target);
    expect(copy.recovery.removedFiles).toEqual([]);
    await expectFilled(copy, readOnly ? range(29, 40) : range(0, 40));
    expect(storesIn(dir)).toEqual((await log.stats()).segments.map(({ file }) => file));
  });

  test("a consumer that retention keeps pace with meanwhile can go on in the copy", async () => {
    const { log, handle, spy, target } = await handles();
    const consumer = await log.consumer("c");
    const copying = spy.hold("sync", COPIED_STORE);
    const backup = handle.backup(target);
    await copying.reached;
    await consumer.commit(25);
    await log.truncateBefore(25);
    copying.release();
    await backup;

    const restored = await (await openLog(target)).consumer("c");
    expect(await offsetsOf(restored.records())).toEqual(range(readOnly ? 25 : 0, 40));
  });

  test("an unfinished copy does not open, and after an abort the same place serves again", async () => {
    const { handle, spy, target } = await handles();
    const controller = new AbortController();
    const copying = spy.hold("sync", COPIED_STORE);
    const backup = handle.backup(target, { signal: controller.signal });
    await copying.reached;
    await expectError(Log.open(target), "LOG_LOCKED");
    await expectError(Log.open(target, { readOnly: true }), "LOG_CORRUPT");
    controller.abort(new Error("enough"));
    copying.release();
    await expect(backup).rejects.toBe(controller.signal.reason);
    expect(readdirSync(target)).toEqual([]);
    expect((await handle.backup(target)).nextOffset).toBe(40);
  });

  test("a disk that fills at the last step fails the backup, which can be tried again", async () => {
    const { log, handle, spy, target } = await handles();
    await log.consumer("c");
    const mend = spy.fail("write", "ENOSPC", /\/copy\/log\.manifest/);
    await expectError(handle.backup(target), "LOG_IO");
    mend();
    await handle.backup(target);
    await expectFilled(await openLog(target), range(0, 40));
  });
});

test("it includes appends that were still in memory", async () => {
  const { log } = await newLog({ durability: "buffer" });
  const target = tempDir();
  await Promise.all([fill(log, 5), log.backup(target)]);
  await expectFilled(await openLog(target), range(0, 5));
});

test("it refuses a place that holds anything, and touches nothing there", async () => {
  const { dir, log } = await newLog();
  const taken = tempDir();
  writeFileSync(join(taken, "notes"), "mine");
  const before = snapshot(taken);
  await expectError(log.backup(taken), "LOG_INVALID_ARGUMENT", /not empty/);
  await expectError(log.backup(dir), "LOG_INVALID_ARGUMENT", /not empty/);
  await expectError(log.backup(join(taken, "notes")), "LOG_INVALID_ARGUMENT", /is a file/);
  await expect(log.backup(join(taken, "new"), { signal: AbortSignal.abort() })).rejects.toThrow();
  expect([snapshot(taken), existsSync(join(taken, "new"))]).toEqual([before, false]);
});

test("damage to records that are not synced yet fails it, and does not shorten it", async () => {
  const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS });
  await fill(log, 5);
  const path = join(dir, storesIn(dir)[0]);
  const file = openSync(path, "r+");
  writeSync(file, "?", readFileSync(path).indexOf(textAt(2)));
  closeSync(file);
  await expectError(log.backup(tempDir()), "LOG_CORRUPT");
});

test("a backup that fails at the end takes its manifest away for good, before all else", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  await log.consumer("c");
  spy.fail("rename", "EIO", /log\.manifest$/);
  await expectError(log.backup(tempDir()), "LOG_FAILED");
  const cleanUp = spy.calls.slice(spy.calls.findLastIndex(({ name }) => name === "rename"));
  const steps = cleanUp.filter(({ name }) => name === "remove" || name === "syncDirectory");
  expect(steps.slice(0, 3)).toMatchObject([
    { name: "remove", path: expect.stringMatching(/log\.manifest$/) },
    { name: "syncDirectory" },
    { name: "remove", path: expect.stringMatching(/\.consumer$/) },
  ]);
});
