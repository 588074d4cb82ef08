// What no crash explains: the log says where it is, and neither cuts it nor steps over it.
import { copyFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { flip, logError, noise, range, snapshot } from "../../../../tests/files.js";
import { collect } from "../../../../tests/support.js";
import {
  appendUpTo,
  closedLog,
  entryOf,
  expectRefusal,
  expectRepairToKeep,
  INDEXES,
  MANIFEST,
  open,
  storeFile,
  valueAt,
  without,
} from "./support.js";

/** The offsets that an iteration gives, and then the error that it must end with. */
async function untilError(records) {
  const offsets = [];
  try {
    for await (const { offset } of records) offsets.push(offset);
  } catch (error) {
    return { offsets, error };
  }
  return { offsets, error: "it ended quietly" };
}

async function expectReadable(log, from, to) {
  const expected = range(from, to).map(valueAt);
  const scanned = await collect(log.records({ from, to }));
  expect(scanned.map(({ value }) => `${value}`)).toEqual(expected);
  expect(range(from, to).map((offset) => `${log.readSync(offset).value}`)).toEqual(expected);
}

describe.each(INDEXES)("with the $name index", (index) => {
  test.each([
    ["a sealed", 4096],
    ["the active", 1 << 20],
  ])("a flipped bit in record 40 of 100, in %s segment, is named", async (_, segmentBytes) => {
    const options = { index, segmentBytes };
    const dir = await closedLog(100, options);
    const { file, path, position } = entryOf(dir, 40);
    flip(path, position + 50);
    const error = logError("LOG_CORRUPT", `offset 40: .*${file}.* position ${position}\\b`);

    for (const readOnly of [true, false]) {
      const log = await open(dir, { ...options, readOnly });
      expect(log.nextOffset).toBe(100);
      await expect(log.read(40)).rejects.toEqual(error);
      expect(await untilError(log.records())).toEqual({ offsets: range(0, 40), error });
      expect(await untilError(log.records({ follow: true }))).toMatchObject({ error });
      expect(await untilError(log.records({ reverse: true }))).toMatchObject({ error });
      await expectReadable(log, 0, 40);
      await expectReadable(log, 41, 100);
      if (!readOnly) await appendUpTo(log, 101);
      await log.close();
    }
    await expectRepairToKeep(dir, without(range(0, 101), 40), options);
  });

  test.each([
    ["overwritten", (path) => writeFileSync(path, noise(statSync(path).size))],
    ["cut short", (path) => truncateSync(path, 150)],
    ["emptied", (path) => truncateSync(path, 0)],
  ])("segment 2 of 5, %s, leaves the others unchanged and readable", async (_, damage) => {
    const dir = await closedLog(45, { index });
    damage(join(dir, storeFile(10)));
    const before = snapshot(dir);
    const log = await open(dir, { index });
    await expectReadable(log, 0, 10);
    await expectReadable(log, 20, 45);
    const error = logError("LOG_CORRUPT", storeFile(10));
    for (const offset of range(10, 20)) expect(() => log.readSync(offset)).toThrow(error);
    expect(await untilError(log.records())).toEqual({ offsets: range(0, 10), error });
    await log.close();

    const after = snapshot(dir);
    for (const file of [0, 10, 20, 30].map(storeFile)) expect(after[file]).toBe(before[file]);
    expect(after[storeFile(40)].slice(140)).toBe(before[storeFile(40)].slice(140));
    await expectRepairToKeep(dir, without(range(0, 45), 10, 20), { index });
  });
});

test.each([
  ["first", 0, "offsets 0 to 9", range(10, 25)],
  ["middle", 10, "offsets 10 to 19", without(range(0, 25), 10, 20)],
  ["last", 20, "offsets 20 and later", range(0, 20)],
])("a missing %s segment is refused, with its offsets", async (_, baseOffset, offsets, kept) => {
  const dir = await closedLog(25);
  rmSync(join(dir, storeFile(baseOffset)));
  await expectRefusal(dir, logError("LOG_CORRUPT", `${storeFile(baseOffset)}.*${offsets}`));
  await expectRepairToKeep(dir, kept);
});

test("a segment deleted under an open log is damage, not a gap", async () => {
  const dir = await closedLog(25);
  const log = await open(dir);
  rmSync(join(dir, storeFile(10)));
  const error = logError("LOG_CORRUPT", /offsets 10 to 19/);
  expect(await untilError(log.records())).toEqual({ offsets: range(0, 10), error });
});

test.each([0, 30, 140, 225, 300])("an active segment cut to %d bytes is refused", async (size) => {
  const dir = await closedLog(15);
  truncateSync(join(dir, storeFile(10)), size);
  await expectRefusal(dir, logError("LOG_CORRUPT", storeFile(10)));
  // Without its header, nothing says how many offsets it had.
  const nextOffset = size < 140 ? 10 : 15;
  await expectRepairToKeep(dir, range(0, size < 225 ? 10 : 11), { nextOffset });
});

test("a segment of another log cannot stand in for one of ours", async () => {
  const [dir, other] = [await closedLog(25), await closedLog(25)];
  const error = logError("LOG_CORRUPT", /from another log/);
  copyFileSync(join(other, storeFile(10)), join(dir, storeFile(10)));
  const log = await open(dir);
  await expect(log.read(12)).rejects.toEqual(error);
  await log.close();
  copyFileSync(join(other, storeFile(20)), join(dir, storeFile(20)));
  await expectRefusal(dir, error);
  await expectRepairToKeep(dir, range(0, 10), { nextOffset: 20 });
});

test("a log that has lost its manifest is not taken for a new one", async () => {
  const dir = await closedLog(3);
  rmSync(join(dir, MANIFEST));
  await expectRefusal(dir, logError("LOG_CORRUPT", /log\.manifest is missing/));
  await expectRepairToKeep(dir, [0, 1, 2]);
});

test("compaction stops at damage rather than write it out of the log", async () => {
  const dir = await closedLog(25);
  flip(entryOf(dir, 12).path, entryOf(dir, 12).position + 50);
  const log = await open(dir);
  await expect(log.compact()).rejects.toEqual(logError("LOG_CORRUPT"));
  await expect(log.read(12)).rejects.toEqual(logError("LOG_CORRUPT"));
  await log.close();
  await expectRepairToKeep(dir, without(range(0, 25), 12));
});
