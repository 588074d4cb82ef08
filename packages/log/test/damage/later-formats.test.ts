// What a later release may write: this one says so, and touches nothing.
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repair, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import { logError, range, snapshot } from "../../../../tests/files.js";
import { collect } from "../../../../tests/support.js";
import { forgeDocuments, forgeStore } from "./forge.js";
import {
  appendUpTo,
  closedLog,
  crashed,
  entryOf,
  expectRefusal,
  expectToGoOn,
  filesEnding,
  MANIFEST,
  open,
  storeFile,
} from "./support.js";

const UNSUPPORTED = logError("LOG_UNSUPPORTED_FORMAT", /Upgrade/);

/** Each sets bits in a store, given the position of an entry. */
const IN_HEADER = { version: () => [8, 2], "header flag": () => [10, 1] };
const IN_ENTRY = {
  "entry flag": (position) => [position + 4, 0x04],
  "block flag": (position) => [position + 8 + 30, 0x08],
  "pair of compression flags": (position) => [position + 8 + 30, 0x03],
  "record flag": (position) => [position + 8 + 31, 0x80],
};
const IN_STORE = { ...IN_HEADER, ...IN_ENTRY };

function introduce(novelty, dir, offset) {
  const { path, position } = entryOf(dir, offset);
  const [at, bits] = IN_STORE[novelty](position);
  forgeStore(path, (store) => store.writeUInt8(store[at] | bits, at));
}

async function expectNoRescue(dir) {
  const before = snapshot(dir);
  await expect(verify(dir)).rejects.toEqual(UNSUPPORTED);
  await expect(repair(dir)).rejects.toEqual(UNSUPPORTED);
  expect(snapshot(dir)).toEqual(before);
}

test("forging nothing changes nothing, so the tests below fail for their own reasons", async () => {
  const dir = await closedLog(3);
  const before = snapshot(dir);
  forgeStore(join(dir, storeFile(0)), () => {});
  forgeDocuments(join(dir, MANIFEST), (text) => text);
  expect(snapshot(dir)).toEqual(before);
  await expectToGoOn(dir, range(0, 3));
});

describe.each(Object.keys(IN_STORE))("an unknown %s", (novelty) => {
  test("in a sealed segment fails the reads that need it", async () => {
    const dir = await closedLog(25);
    introduce(novelty, dir, 12);
    const store = readFileSync(join(dir, storeFile(10)));
    const log = await open(dir);
    await expect(log.read(12)).rejects.toEqual(UNSUPPORTED);
    await expect(collect(log.records())).rejects.toEqual(UNSUPPORTED);
    await expect(log.compact()).rejects.toEqual(UNSUPPORTED);
    expect((await log.read(22)).offset).toBe(22);
    await log.close();
    expect(readFileSync(join(dir, storeFile(10)))).toEqual(store);
    await expectNoRescue(dir);
  });

  test("in the unsynced tail is not cut as torn", async () => {
    const original = await closedLog(3);
    await appendUpTo(await open(original), 6);
    const dir = crashed(original);
    introduce(novelty, dir, 4);
    await expectNoRescue(dir);
    if (novelty === "record flag") {
      // Recovery reads no further into a block than its header.
      const log = await open(dir);
      expect([log.nextOffset, log.recovery.cutBytes]).toEqual([6, 0]);
      await expect(log.read(4)).rejects.toEqual(UNSUPPORTED);
      return;
    }
    appendFileSync(join(dir, storeFile(0)), "a torn write");
    const before = snapshot(dir);
    await expect(open(dir)).rejects.toEqual(UNSUPPORTED);
    expect(snapshot(dir)).toEqual(before);
  });
});

test.each([
  ["version", (text) => text.replace("manifest 1", "manifest 3")],
  ["field of format 2", (text) => text.replace('"sealed"', '"producers":{},"sealed"')],
  ["field", (text) => text.replace('"sealed"', '"cipher":"aes","sealed"')],
])("an unknown %s in the manifest stops everything", async (_, change) => {
  const dir = await closedLog(15);
  appendFileSync(join(dir, storeFile(10)), "a torn write");
  forgeDocuments(join(dir, MANIFEST), change);
  await expectRefusal(dir, UNSUPPORTED);
  await expectNoRescue(dir);
});

test("a consumer of an unknown version is not reset, and nothing else is touched", async () => {
  const dir = await closedLog(3);
  const log = await open(dir);
  await log.consumer("later");
  await log.close();
  const [file] = filesEnding(join(dir, "consumers"), ".consumer");
  forgeDocuments(join(dir, "consumers", file), (text) =>
    text.replaceAll("consumer 1", "consumer 2"),
  );
  appendFileSync(join(dir, storeFile(0)), "a torn write");
  const before = snapshot(dir);
  await expect(open(dir)).rejects.toEqual(UNSUPPORTED);
  const reader = await open(dir, { readOnly: true });
  await expect(reader.consumer("later")).rejects.toEqual(UNSUPPORTED);
  expect(snapshot(dir)).toEqual(before);
  await expectNoRescue(dir);
});
