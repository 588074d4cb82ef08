import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { repair, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import { flip, logError, range, snapshot } from "../../../../tests/files.js";
import { tempDir } from "../../../../tests/support.js";
import {
  appendUpTo,
  closedLog,
  crashed,
  ENTRY_BYTES,
  entryOf,
  fs,
  HEADER_BYTES,
  open,
  storeFile,
} from "./support.js";

test("reports a healthy log in plain data", async () => {
  const dir = await closedLog(25);
  const log = await open(dir);
  await log.truncateBefore(12);
  await log.close();
  appendFileSync(join(dir, storeFile(20)), "torn");
  expect(await verify(dir)).toStrictEqual({
    ok: true,
    firstOffset: 12,
    nextOffset: 25,
    recordCount: 13,
    segmentCount: 2,
    sizeBytes: 2 * HEADER_BYTES + 15 * ENTRY_BYTES,
    tornBytes: 4,
    damage: [],
  });
});

test("finds a flipped bit in any byte of the stores, the manifest and a consumer", async () => {
  const dir = tempDir();
  const log = await open(dir, { compression: "deflate" });
  await log.appendRecords([{ key: "k", value: "old" }, { value: "z".repeat(200) }]);
  await log.append(undefined, { key: "k" });
  await log.compact();
  await log.append("");
  await (await log.consumer("c")).commit(2);
  await log.close();

  const files = Object.entries(snapshot(dir)).filter(([file]) =>
    /store$|manifest$|mer$/.test(file),
  );
  expect(files).toHaveLength(4);
  const missed = [];
  for (const [file, { length }] of files) {
    for (const at of range(0, length)) {
      flip(join(dir, file), at, 1 << (at % 8));
      const { ok, damage = [] } = await verify(dir).catch((error) => ({ ok: error }));
      const isNamed = (one) => one.file === file && one.position <= at && at < one.endPosition;
      if (ok !== false || damage.length !== 1 || !isNamed(damage[0])) missed.push({ file, at, ok });
      flip(join(dir, file), at, 1 << (at % 8));
    }
  }
  expect(missed).toEqual([]);
  expect(await verify(dir)).toMatchObject({ ok: true });
});

test("gives the file, positions and offsets of each damage, and opens nothing to write", async () => {
  const dir = await closedLog(25);
  const [a, b, c, d] = [3, 4, 19, 21].map((offset) => entryOf(dir, offset));
  for (const { path, position } of [a, b, c, d]) flip(path, position + 50);
  const readingOnly = {
    stat: fs.stat,
    list: fs.list,
    open: (path, mode) => (mode === "read" ? fs.open(path, mode) : expect.unreachable()),
    lock: () => expect.unreachable(),
  };
  const before = snapshot(dir);
  const report = await verify(dir, { fs: readingOnly });
  const spanning = ({ file, position }, { endPosition }, from, to) => {
    return { file, problem: "damaged", position, endPosition, lost: { from, to } };
  };
  expect(report).toMatchObject({ ok: false, nextOffset: 25, recordCount: 21 });
  expect(report.damage).toEqual([
    spanning(a, b, 3, 5),
    spanning(c, c, 19, 20),
    spanning(d, d, 21, 22),
  ]);
  expect(snapshot(dir)).toEqual(before);
});

test("damage to trimmed records is reported, and loses no offset", async () => {
  const dir = await closedLog(8);
  const log = await open(dir);
  await log.truncateBefore(4);
  await log.close();
  const { file, path, position, endPosition } = entryOf(dir, 1);
  flip(path, position + 50);
  const { damage, recordCount } = await verify(dir);
  expect([damage, recordCount]).toEqual([[{ file, problem: "damaged", position, endPosition }], 4]);
});

describe("beside a live writer", () => {
  test("finds nothing wrong while it appends, rolls, trims and compacts", async () => {
    const dir = tempDir();
    const log = await open(dir);
    const consumer = await log.consumer("c");
    let isWriting = true;
    const writing = (async () => {
      for (const round of range(1, 7)) {
        for (const key of range(0, 25)) await log.append("x".repeat(50), { key: `${key % 9}` });
        await consumer.commit(log.nextOffset);
        await (round % 3 === 0 ? log.truncateBefore(log.nextOffset - 7) : log.compact());
      }
    })().finally(() => {
      isWriting = false;
    });
    const seen = new Set();
    while (isWriting) {
      const report = await verify(dir);
      expect(report.damage).toEqual([]);
      seen.add(report.nextOffset);
      await setTimeout(5);
    }
    await writing;
    expect(seen.size).toBeGreaterThan(1);
  });

  // Another process can act between any two calls. Here its work lands just before the nth.
  test.each([
    ["rolls", (log) => appendUpTo(log, 45)],
    ["trims", (log) => log.truncateBefore(22)],
    ["trims everything", (log) => log.truncateBefore(25)],
    ["compacts", (log) => log.compact()],
  ])("finds nothing wrong whenever it %s", async (_, act) => {
    const dir = tempDir();
    const log = await open(dir);
    for (const offset of range(0, 25)) await log.append("x".repeat(40), { key: `${offset % 4}` });
    const earlier = crashed(dir);
    await act(log);
    for (let nth = 0, calls = 1; nth < calls; nth++) {
      calls = 0;
      const moving = (call) => (path, mode) =>
        fs[call](calls++ < nth ? path.replace(dir, earlier) : path, mode);
      const [open, stat, list] = ["open", "stat", "list"].map(moving);
      const report = await verify(dir, { fs: { ...fs, open, stat, list } });
      expect(report.damage, `before call ${nth}`).toEqual([]);
      expect(report.nextOffset).toBeGreaterThanOrEqual(25);
    }
  });
});

describe.each([verify, repair])("$name", (rescue) => {
  test("refuses what is no log, and makes nothing", async () => {
    const dir = tempDir();
    writeFileSync(join(dir, "file"), "text");
    await expect(rescue(dir)).rejects.toEqual(logError("LOG_NOT_FOUND"));
    await expect(rescue(join(dir, "absent"))).rejects.toEqual(logError("LOG_NOT_FOUND"));
    for (const args of [[join(dir, "file")], [7], [""], [dir, { force: true }], [dir, null]]) {
      await expect(rescue(...args)).rejects.toEqual(logError("LOG_INVALID_ARGUMENT"));
    }
    expect([fs.list(dir), readFileSync(join(dir, "file"), "utf8")]).toEqual([["file"], "text"]);
  });

  test("reports progress up to 1, and stops at a signal", async () => {
    const dir = await closedLog(25);
    flip(entryOf(dir, 12).path, entryOf(dir, 12).position);
    const before = snapshot(dir);
    const stop = new AbortController();
    const stopped = rescue(dir, { signal: stop.signal, onProgress: () => stop.abort("enough") });
    await expect(stopped).rejects.toBe("enough");
    expect(snapshot(dir)).toEqual(before);

    const fractions = [];
    await rescue(dir, { fs, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions.length).toBeGreaterThan(10);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });
});
