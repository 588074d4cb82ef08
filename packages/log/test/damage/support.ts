// Small logs on the real disk whose every record can be told from its offset, and found in its file.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Log, memoryIndex, mmapIndex, nodeFs, repair, sparseIndex, verify } from "@log/log";
import { expect, onTestFinished } from "vitest";
import { range, restore, snapshot, withoutSyncs } from "../../../../tests/files.js";
import { collect, tempDir } from "../../../../tests/support.js";

export const fs = withoutSyncs(nodeFs());
export const INDEXES = [mmapIndex(), sparseIndex({ intervalBytes: 300 }), memoryIndex()];
export const MANIFEST = "log.manifest";
export const HEADER_BYTES = 140;
/** What one awaited append of `valueAt` takes. Ten of them fill a segment. */
export const ENTRY_BYTES = 85;
const VALUE_AT = 8 + 31 + 2;

export const valueAt = (offset) => `record ${offset} `.padEnd(40, ".");
export const storeFile = (baseOffset) => `${String(baseOffset).padStart(20, "0")}.store`;
export const filesEnding = (dir, ending) =>
  readdirSync(dir)
    .filter((file) => file.endsWith(ending))
    .sort();

/** Nothing is synced unless the test asks. */
export async function open(dir, options = {}) {
  const defaults = { fs, segmentBytes: 1024, syncIntervalMs: 2 ** 31 - 1 };
  const log = await Log.open(dir, { ...defaults, ...options });
  onTestFinished(() => log.close());
  return log;
}

/** One entry a record, so that damage to one spares its neighbours. */
export async function appendUpTo(log, nextOffset) {
  for (const offset of range(log.nextOffset, nextOffset)) {
    await log.append(valueAt(offset));
    await log.flush();
  }
}

export async function closedLog(count, options = {}) {
  const dir = tempDir();
  const log = await open(dir, options);
  await appendUpTo(log, count);
  await log.close();
  return dir;
}

/** The files of an open log as the death of its process would leave them, in a new directory. */
export function crashed(dir) {
  return restore(tempDir(), snapshot(dir));
}

/** Where `appendUpTo` put the record at `offset`. */
export function entryOf(dir, offset) {
  for (const file of filesEnding(dir, ".store")) {
    const path = join(dir, file);
    const position = readFileSync(path).indexOf(valueAt(offset)) - VALUE_AT;
    if (position >= 0) return { file, path, position, endPosition: position + ENTRY_BYTES };
  }
  throw new Error(`No store holds record ${offset}`);
}

const describeRecord = ({ offset, value }) => `${offset}: ${value}`;

/** The log holds exactly the records at `offsets`, whichever way it is read. */
export async function expectRecords(log, offsets, values = valueAt) {
  const expected = offsets.map((offset) => `${offset}: ${values(offset)}`);
  const reversed = await collect(log.records({ reverse: true }));
  expect({
    forward: (await collect(log.records())).map(describeRecord),
    backward: reversed.reverse().map(describeRecord),
    byOffset: offsets.map((offset) => describeRecord(log.readSync(offset))),
  }).toEqual({ forward: expected, backward: expected, byOffset: expected });
}

/** It opens with the records at `offsets`, takes another, and is then whole. Gives its recovery. */
export async function expectToGoOn(dir, offsets, options = {}) {
  const { nextOffset = (offsets.at(-1) ?? -1) + 1, values, ...settings } = options;
  const log = await open(dir, settings);
  await expectRecords(log, offsets, values);
  expect(await log.append(valueAt(nextOffset))).toBe(nextOffset);
  await log.close();
  const reopened = await open(dir, settings);
  await expectRecords(reopened, [...offsets, nextOffset], values);
  await reopened.close();
  const recordCount = offsets.length + 1;
  expect(await verify(dir)).toMatchObject({ damage: [], tornBytes: 0, recordCount });
  return log.recovery;
}

export async function expectRepairToKeep(dir, offsets, options = {}) {
  const report = await repair(dir, { fs });
  await expectToGoOn(dir, offsets, options);
  return report;
}

/** Neither kind of handle opens it, and trying changes nothing. */
export async function expectRefusal(dir, error) {
  const before = snapshot(dir);
  await expect(open(dir)).rejects.toEqual(error);
  await expect(open(dir, { readOnly: true })).rejects.toEqual(error);
  expect(snapshot(dir)).toEqual(before);
}

export const without = (offsets, from, to = from + 1) =>
  offsets.filter((offset) => offset < from || offset >= to);
