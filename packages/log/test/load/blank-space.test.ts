// At "fsync" the last store is longer than its data. Nobody may be misled by that, or pay much for it.
import { setImmediate as nextTurn } from "node:timers/promises";
import { readFully, writeFully } from "@log/fs";
import { Log, repair, verify } from "@log/log";
import { SimulatedDisk } from "@log/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { intercept } from "../../../../tests/files.js";
import { expectError, expectFilled, NEVER_MS, openLog, range, textAt } from "../support/logs.js";

const DIR = "/log";
const STORE = `${DIR}/${"0".repeat(20)}.store`;
/** Of one record from `textAt`, appended alone. */
const ENTRY_BYTES = 145;

async function appendEach(log, count) {
  for (const _ of range(0, count)) await log.append(textAt(log.nextOffset));
}

async function busyLog(count, options = {}, disk = new SimulatedDisk()) {
  const settings = { fs: disk.fs, durability: "fsync", syncIntervalMs: NEVER_MS, ...options };
  const log = await openLog(DIR, settings);
  await appendEach(log, count);
  return { disk, log, end: 140 + count * ENTRY_BYTES };
}

const sizeOf = (disk, path = STORE) => disk.fs.stat(path).sizeBytes;

function bytesFrom(disk, position) {
  const bytes = Buffer.alloc(sizeOf(disk) - position);
  const file = disk.fs.open(STORE, "read");
  readFully(file, bytes, position);
  file.close();
  return bytes;
}

function overwrite(disk, position, bytes) {
  const file = disk.fs.open(STORE, "write");
  const old = Buffer.alloc(bytes.length);
  readFully(file, old, position);
  writeFully(file, bytes, position);
  file.close();
  return old;
}

const blanks = (length) => Buffer.alloc(length, 0xff);

test("few syncs have a new size to store, and the space grows with the traffic", async () => {
  const { disk, log } = await busyLog(0);
  const sizes = new Set();
  for (const count of range(1, 401)) {
    await appendEach(log, 1);
    sizes.add(sizeOf(disk));
    expect(sizeOf(disk)).toBeLessThanOrEqual(140 + (count + Math.min(count, 256)) * ENTRY_BYTES);
  }
  expect(sizes.size).toBeLessThan(12);
});

test("a rest, a roll and a close each give the space back", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  const { disk, log, end } = await busyLog(20, { syncIntervalMs: 1000, segmentBytes: 8000 });
  const passInterval = async () => {
    vi.advanceTimersByTime(1000);
    for (const _ of range(0, 20)) await nextTurn();
  };
  await passInterval();
  expect(sizeOf(disk)).toBeGreaterThan(end);
  await passInterval();
  expect(sizeOf(disk)).toBe(end);

  await appendEach(log, 50);
  const [sealed, active] = (await log.stats()).segments;
  expect(sizeOf(disk)).toBe(sealed.sizeBytes);
  expect(sizeOf(disk, `${DIR}/${active.file}`)).toBeGreaterThan(active.sizeBytes);
  await log.close();
  expect(sizeOf(disk, `${DIR}/${active.file}`)).toBe(active.sizeBytes);
});

test("a file system that does not say that it overwrites in place gets none", async () => {
  const disk = new SimulatedDisk();
  const { end } = await busyLog(20, { fs: intercept(disk.fs, {}) }, disk);
  expect(sizeOf(disk)).toBe(end);
});

test.each([0, 30])("with %i torn bytes before it, it is not counted as torn", async (tornBytes) => {
  const { disk, end } = await busyLog(20);
  const crashed = disk.clone();
  overwrite(crashed, end, Buffer.alloc(tornBytes, "torn"));
  expect(sizeOf(crashed)).toBeGreaterThan(end + 500);
  expect(await verify(DIR, { fs: crashed.fs })).toMatchObject({ ok: true, tornBytes });
  const log = await openLog(DIR, { fs: crashed.fs });
  expect([log.recovery.cutBytes, sizeOf(crashed)]).toEqual([tornBytes, end]);
  await expectFilled(log, range(0, 20));
});

test("a repair of both marks does not take it for lost records", async () => {
  const crashed = (await busyLog(20)).disk.clone();
  overwrite(crashed, 20, Buffer.alloc(120));
  expect(await repair(DIR, { fs: crashed.fs })).toMatchObject({ lost: [], nextOffset: 20 });
  await expectFilled(await openLog(DIR, { fs: crashed.fs }), range(0, 20));
});

test("a synced write that the disk lost is damage, though it is blank", async () => {
  const { disk, end } = await busyLog(20);
  const crashed = disk.clone();
  overwrite(crashed, end - 3 * ENTRY_BYTES, blanks(ENTRY_BYTES));
  const { fs } = crashed;
  for (const readOnly of [true, false])
    await expectError(Log.open(DIR, { fs, readOnly }), "LOG_CORRUPT");
  expect((await verify(DIR, { fs })).damage).toMatchObject([{ lost: { from: 17, to: 18 } }]);
});

test("a reader reads little more than what is new", async () => {
  const { disk, log } = await busyLog(192);
  let readBytes = 0;
  const read = ({ file }, ...args) => {
    const count = file.read(...args);
    readBytes += count;
    return count;
  };
  const reader = await openLog(DIR, { fs: intercept(disk.fs, { read }), readOnly: true });
  readBytes = 0;
  for (const offset of range(192, 212)) {
    await appendEach(log, 1);
    expect((await reader.read(offset)).offset).toBe(offset);
    await expectError(reader.read(offset + 1), "LOG_OUT_OF_RANGE");
  }
  expect(sizeOf(disk) - 212 * ENTRY_BYTES).toBeGreaterThan(24_000);
  expect(readBytes / 20).toBeLessThan(12_000);
});

test("a reader does not chase a writer who adds an entry between any two of its reads", async () => {
  const { disk, log, end } = await busyLog(192);
  const copy = disk.clone();
  await appendEach(log, 100);
  const later = bytesFrom(disk, end);
  let addedCount = 0;
  let isWriting = false;
  const read = ({ file }, ...args) => {
    if (isWriting && addedCount < 100) {
      overwrite(copy, end, later.subarray(0, ++addedCount * ENTRY_BYTES));
    }
    return file.read(...args);
  };
  const reader = await openLog(DIR, { fs: intercept(copy.fs, { read }), readOnly: true });
  await nextTurn();
  isWriting = true;
  expect(reader.nextOffset).toBeGreaterThan(192);
  expect(addedCount).toBeLessThan(10);
});

test("a reader that meets half an entry finds it once it is whole", async () => {
  const { disk, end } = await busyLog(20);
  const copy = disk.clone();
  const half = overwrite(copy, end - 70, blanks(70));
  const reader = await openLog(DIR, { fs: copy.fs, readOnly: true });
  await expectError(reader.read(19), "LOG_OUT_OF_RANGE");
  overwrite(copy, end - 70, half);
  expect((await reader.read(19)).offset).toBe(19);
});

test("a backup is whole though the space fills up between two of its reads", async () => {
  const { disk, log } = await busyLog(0);
  // Blank space then lies on both sides of the end of the first 256 KiB that are copied.
  const large = "x".repeat(10_000);
  for (const _ of range(0, 20)) await log.append(large);
  const copy = disk.clone();
  for (const _ of range(0, 10)) await log.append(large);
  const later = bytesFrom(disk, 140);
  const read = ({ file, path }, target, start, length, position) => {
    const count = file.read(target, start, length, position);
    if (path === STORE && position === 140 && length > 200_000) overwrite(copy, 140, later);
    return count;
  };
  const reader = await openLog(DIR, { fs: intercept(copy.fs, { read }), readOnly: true });
  expect(await reader.backup("/backup")).toMatchObject({ nextOffset: 20 });
  expect(await verify("/backup", { fs: copy.fs })).toMatchObject({ ok: true, tornBytes: 0 });
  expect((await reader.read(29)).offset).toBe(29);
});

test("a full disk takes as many appends as without it, and can be trimmed", async () => {
  const counts = [];
  for (const durability of ["flush", "fsync"]) {
    const disk = Object.assign(new SimulatedDisk(), { capacityBytes: 30_000 });
    const { log } = await busyLog(0, { durability, onError() {} }, disk);
    await expectError(appendEach(log, 1000), "LOG_IO");
    counts.push(log.nextOffset);
    await log.truncateBefore(log.nextOffset);
    await appendEach(log, 20);
  }
  expect(counts[1]).toBe(counts[0]);
});
