// What a crash leaves behind: the log opens by itself, and says what it cut.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { repair, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import { logError, overwrite, range, restore, snapshot } from "../../../../tests/files.js";
import { IS_WINDOWS, tempDir } from "../../../../tests/support.js";
import {
  appendUpTo,
  closedLog,
  crashed,
  ENTRY_BYTES,
  entryOf,
  expectRecords,
  expectRepairToKeep,
  expectToGoOn,
  filesEnding,
  fs,
  INDEXES,
  open,
  storeFile,
  valueAt,
  without,
} from "./support.js";

const ROOMY = { segmentBytes: 1 << 20 };

describe.each(INDEXES)("with the $name index", (index) => {
  test("three records appended just before a SIGKILL are three records", async () => {
    const dir = tempDir();
    const writer = `
      import * as log from "@log/log";
      const [dir, name, ...values] = process.argv.slice(1);
      const writer = await log.Log.open(dir, { index: log[name + "Index"]() });
      for (const value of values) await writer.append(value);
      process.kill(process.pid, "SIGKILL");`;
    const args = ["--input-type=module", "-e", writer, dir, index.name, ...[0, 1, 2].map(valueAt)];
    const cwd = fileURLToPath(new URL(".", import.meta.url));
    const { status, signal, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
    // Windows tells a parent of no signal but those that it sent itself.
    expect([signal ?? status, stderr]).toEqual([IS_WINDOWS ? 1 : "SIGKILL", ""]);
    expect(await expectToGoOn(dir, [0, 1, 2], { index })).toMatchObject({ cutBytes: 0 });
  });

  test("an unsynced batch of five, cut at any byte, is gone whole", async () => {
    const dir = await closedLog(3, { index });
    const log = await open(dir, { index });
    // The leap needs a second entry, so that some cuts leave a valid first part of the batch.
    await log.appendRecords(
      [3, 4, 70_000, 70_001, 70_002].map((offset) => ({ offset, value: "x" })),
    );
    const [files, { endPosition }] = [snapshot(dir), entryOf(dir, 2)];
    const copy = tempDir();
    // The indexes share the sizes out between them: where a cut falls is the store's affair.
    const sizes = range(endPosition, files[storeFile(0)].length);
    for (const size of sizes.filter((one) => INDEXES[one % INDEXES.length] === index)) {
      truncateSync(join(restore(copy, files), storeFile(0)), size);
      const { cutBytes } = await expectToGoOn(copy, [0, 1, 2], { index });
      expect(cutBytes).toBe(size - endPosition);
    }
  });

  test.each([storeFile(10), `${storeFile(10)}.tmp`])(
    "an empty %s from an unfinished roll is cleared away",
    async (file) => {
      const dir = await closedLog(10, { index });
      writeFileSync(join(dir, file), "");
      expect(await verify(dir)).toMatchObject({ ok: true });
      const { removedFiles } = await expectToGoOn(dir, range(0, 10), { index });
      expect(removedFiles).toEqual([file]);
      expect(filesEnding(dir, ".store")).toEqual([storeFile(0), storeFile(10)]);
    },
  );

  test("4 KiB of zeros are no records, and a real empty record before them is one", async () => {
    const dir = await closedLog(2, { index });
    await (await open(dir, { index })).append("");
    const copy = crashed(dir);
    appendFileSync(join(copy, storeFile(0)), Buffer.alloc(4096));
    const values = (offset) => (offset === 2 ? "" : valueAt(offset));
    await expectRecords(await open(copy, { index, readOnly: true }), [0, 1, 2], values);
    const { cutBytes } = await expectToGoOn(copy, [0, 1, 2], { index, values });
    expect(cutBytes).toBe(4096);
  });

  test("an index that outlived the last two records does not bring them back", async () => {
    const dir = await closedLog(5, { index });
    const log = await open(dir, { index });
    await appendUpTo(log, 7);
    const copy = crashed(dir);
    await log.close();
    for (const file of filesEnding(dir, ".index")) {
      writeFileSync(join(copy, file), readFileSync(join(dir, file)));
    }
    truncateSync(join(copy, storeFile(0)), entryOf(copy, 5).position);

    const reopened = await open(copy, { index });
    await expect(reopened.read(5)).rejects.toEqual(logError("LOG_OUT_OF_RANGE"));
    // Of another size, so that the old positions lead nowhere.
    for (const value of ["five", "six"]) await reopened.append(value);
    await reopened.close();
    const values = (offset) => ({ 5: "five", 6: "six" })[offset] ?? valueAt(offset);
    await expectToGoOn(copy, range(0, 7), { index, values });
  });
});

describe("a length of all ones", () => {
  const ONES = Buffer.alloc(4, 0xff);

  test("past the last sync is a torn tail", async () => {
    const dir = await closedLog(3);
    await appendUpTo(await open(dir), 5);
    const copy = crashed(dir);
    overwrite(entryOf(copy, 3).path, entryOf(copy, 3).position, ONES);
    expect(await expectToGoOn(copy, [0, 1, 2])).toMatchObject({ cutBytes: 2 * ENTRY_BYTES });
  });

  test("before the last sync is damage", async () => {
    const dir = await closedLog(5);
    overwrite(entryOf(dir, 3).path, entryOf(dir, 3).position, ONES);
    const log = await open(dir);
    await expect(log.read(3)).rejects.toEqual(logError("LOG_CORRUPT"));
    await log.close();
    await expectRepairToKeep(dir, [0, 1, 2, 4]);
  });
});

describe("a record that holds a copy of its own segment", () => {
  /** Records 0 to 2, record 3 with the file so far, and record 4. */
  async function logInALog() {
    const dir = await closedLog(3, ROOMY);
    const path = join(dir, storeFile(0));
    const copy = readFileSync(path);
    const log = await open(dir, ROOMY);
    await log.append(copy);
    await appendUpTo(log, 5);
    const values = (offset) => (offset === 3 ? copy : valueAt(offset));
    return { dir, log, path, position: copy.length, values };
  }

  test("is one record", async () => {
    const { dir, values } = await logInALog();
    await expectToGoOn(crashed(dir), range(0, 5), { ...ROOMY, values });
  });

  test("gives no phantom records, nor a false witness of a sync, when it is torn", async () => {
    const { dir, position } = await logInALog();
    const copy = crashed(dir);
    overwrite(join(copy, storeFile(0)), position, Buffer.alloc(8));
    expect(await verify(copy)).toMatchObject({ ok: true, recordCount: 3 });
    await expectToGoOn(copy, [0, 1, 2], ROOMY);
  });

  test("gives repair no phantom records when it is damaged", async () => {
    const { dir, log, path, position } = await logInALog();
    await log.close();
    overwrite(path, position, Buffer.alloc(8));
    const { lost } = await expectRepairToKeep(dir, without(range(0, 5), 3), ROOMY);
    expect(lost).toEqual([{ from: 3, to: 4 }]);
  });
});

test("files that are not the log's are left alone by everything", async () => {
  const dir = await closedLog(25);
  mkdirSync(join(dir, "lost+found"));
  mkdirSync(join(dir, "consumers"));
  const names = [".DS_Store", "0.store.bak", "0.store", "lost+found/#12", "consumers/notes.txt"];
  names.push(`${storeFile(0)}.bak`, `x${storeFile(30)}`, `${"9".repeat(20)}.store`);
  const text = readFileSync(join(dir, storeFile(0)), "latin1");
  for (const name of names) writeFileSync(join(dir, name), text, "latin1");

  expect(await expectToGoOn(dir, range(0, 25))).toMatchObject({ removedFiles: [] });
  const log = await open(dir);
  await log.truncateBefore(12);
  await log.compact();
  await log.close();
  writeFileSync(join(dir, "log.manifest"), "damaged");
  await repair(dir, { fs });
  expect(await verify(dir)).toMatchObject({ ok: true, nextOffset: 26 });
  expect(snapshot(dir)).toMatchObject(Object.fromEntries(names.map((name) => [name, text])));
});
