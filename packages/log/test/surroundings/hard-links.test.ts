import { cpSync, linkSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log, repair, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { overwrite } from "../../../../tests/files.js";
import {
  eventually,
  expectError,
  expectFilled,
  fill,
  INDEXES,
  NEVER_MS,
  newLog,
  openLog,
  range,
  snapshot,
  storesIn,
  tempDir,
  textAt,
  textsOf,
} from "../support/logs.js";
import { quickFs } from "../support/spy-fs.js";

const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });

/** Like `cp -al`. */
function linkedCopyOf(dir) {
  const copy = tempDir();
  for (const name of readdirSync(dir, { recursive: true }).sort()) {
    if (statSync(join(dir, name)).isDirectory()) mkdirSync(join(copy, name));
    else linkSync(join(dir, name), join(copy, name));
  }
  return copy;
}

async function closedLog(more) {
  const { dir, log } = await newLog({ ...options(), ...more });
  await fill(log, 20, (offset) => `key ${offset}`);
  await (await log.consumer("c")).commit(2);
  await log.close();
  return dir;
}

test.each(Object.keys(INDEXES))(
  "with %s, nothing that a writer does changes a linked copy",
  async (name) => {
    const dir = await closedLog({ index: INDEXES[name]() });
    const copy = linkedCopyOf(dir);
    const before = snapshot(copy);
    const log = await openLog(dir, { ...options(), index: INDEXES[name]() });
    await expectFilled(log, range(0, 20));
    await (await log.consumer("c")).commit(9);
    await fill(log, 20, (offset) => `key ${offset % 25}`);
    await log.compact();
    await log.truncateBefore(30);
    await log.close();
    expect(snapshot(copy)).toEqual(before);
    expect([(await verify(dir)).ok, log.recovery.removedFiles]).toEqual([true, []]);
  },
);

test("nor does a consumer on a read-only handle, or a repair", async () => {
  const dir = await closedLog();
  overwrite(join(dir, storesIn(dir).at(-1)), 200, Buffer.from("harm"));
  const copy = linkedCopyOf(dir);
  const before = snapshot(copy);
  await using reader = await Log.open(dir, { readOnly: true });
  await (await reader.consumer("c")).commit(5);
  expect((await repair(dir)).damage).toHaveLength(1);
  expect(snapshot(copy)).toEqual(before);
});

test("both are written at once, and a follower of either stays with its own", async () => {
  const dir = await closedLog();
  const dirs = [dir, linkedCopyOf(dir)];
  const readers = await Promise.all(dirs.map((one) => openLog(one, { readOnly: true })));
  const followers = readers.map((one) => textsOf(one.records({ from: 20, to: 21, follow: true })));
  const logs = await Promise.all(dirs.map((one) => openLog(one, options())));
  await Promise.all(logs.map((log, at) => log.append(`only in ${at}`)));
  expect(await Promise.all(followers)).toEqual([["only in 0"], ["only in 1"]]);
});

test("a copy of a live log has locks of its own, and the original's still hold", async () => {
  const { dir, log } = await newLog(options());
  await fill(log, 3);
  await log.consumer("c");
  const copy = linkedCopyOf(dir);
  const reader = await openLog(dir, { readOnly: true });
  await expectError(reader.consumer("c"), "LOG_LOCKED");
  const other = await openLog(copy, options());
  await other.consumer("c");
  await expectError(reader.consumer("c"), "LOG_LOCKED");
  await Promise.all([fill(log, 1), other.append("other")]);
  await expectFilled(log, range(0, 4));
  expect(await textsOf(other.records({ from: 2 }))).toEqual([textAt(2), "other"]);
});

test("a live writer leaves a store that it has come to share, at its next background sync", async () => {
  const { dir, log } = await newLog({ syncIntervalMs: 5 });
  await fill(log, 3);
  const copy = linkedCopyOf(dir);
  await fill(log, 1);
  await eventually(async () => expect((await log.stats()).segments).toHaveLength(2));
  const before = snapshot(copy);
  await fill(log, 5);
  await log.close();
  expect(snapshot(copy)).toEqual(before);
  await expectFilled(await openLog(copy), range(0, 4));
});

test("a writer that was at rest leaves it before its first append", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { dir, log } = await newLog({ fs: quickFs() });
  await fill(log, 3);
  // One background sync is for the records, and one for their mark.
  while (vi.getTimerCount() > 0) {
    vi.advanceTimersByTime(1000);
    for (let turn = 0; turn < 20; turn++) await nextTurn();
  }
  const copy = linkedCopyOf(dir);
  await fill(log, 5);
  await log.close();
  await expectFilled(await openLog(copy), range(0, 3));
});

test("with no room for a copy of the shared store, the open fails and leaves none", async () => {
  const disk = new SimulatedDisk();
  const log = await Log.open("/log", { fs: disk.fs });
  await fill(log, 100);
  await log.close();
  disk.copyWithLinks("/log", "/copy");
  disk.capacityBytes = disk.usedBytes + 5000;
  await expectError(Log.open("/log", { fs: disk.fs }), "LOG_IO", /ENOSPC/);
  expect(disk.fs.list("/log").filter((name) => name.includes(".g"))).toEqual([]);
  await expectFilled(await openLog("/log", { fs: disk.fs, readOnly: true }), range(0, 100));
});

test("a shared store that is damaged is refused, and its copy removed", async () => {
  const { dir, log } = await newLog({ durability: "fsync", syncIntervalMs: NEVER_MS });
  // Syncs that come back to back are recorded by the entries after them, and not in the header.
  for (const offset of range(0, 3)) await log.append(textAt(offset));
  const crashed = tempDir();
  cpSync(dir, crashed, { recursive: true });
  overwrite(join(crashed, storesIn(crashed)[0]), 200, Buffer.from("harm"));
  linkedCopyOf(crashed);
  const before = readdirSync(crashed);
  await expectError(Log.open(crashed), "LOG_CORRUPT");
  expect(readdirSync(crashed)).toEqual(before);
});
