import {
  appendFileSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { repair, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  flip,
  logError,
  noise,
  overwrite,
  range,
  restore,
  snapshot,
} from "../../../../tests/files.js";
import { collect, tempDir } from "../../../../tests/support.js";
import {
  appendUpTo,
  closedLog,
  entryOf,
  expectRefusal,
  expectRepairToKeep,
  expectToGoOn,
  filesEnding,
  fs,
  MANIFEST,
  open,
  storeFile,
  valueAt,
  without,
} from "./support.js";

const ALL = range(0, 25);
const inStore = (baseOffset, change) => (dir) => change(join(dir, storeFile(baseOffset)));
const inRecord = (offset) => (dir) =>
  flip(entryOf(dir, offset).path, entryOf(dir, offset).position + 50);
const cutInRecord = (offset) => (dir) =>
  truncateSync(entryOf(dir, offset).path, entryOf(dir, offset).position + 9);
const noManifest = (dir) => rmSync(join(dir, MANIFEST));
const both =
  (...changes) =>
  (dir) => {
    for (const change of changes) change(dir);
  };

/** A name, what it does to a log of segments 0, 10 and 20, and the offsets that it takes. */
const DAMAGE = [
  ["the first record", inRecord(0), [[0, 1]]],
  ["the last record of a sealed segment", inRecord(19), [[19, 20]]],
  ["the last record of the log", inRecord(24), [[24, 25]]],
  [
    "records in several places",
    both(inRecord(2), inRecord(4), inRecord(21)),
    [
      [2, 3],
      [4, 5],
      [21, 22],
    ],
  ],
  ["a zeroed sector", inStore(10, (path) => overwrite(path, 400, Buffer.alloc(512))), [[13, 20]]],
  ["a sealed header", inStore(10, (path) => overwrite(path, 0, noise(140))), []],
  ["the active header", inStore(20, (path) => overwrite(path, 0, noise(140))), []],
  ["a version number", inStore(20, (path) => flip(path, 8, 2)), []],
  ["one mark", inStore(10, (path) => flip(path, 30)), []],
  ["both active marks", inStore(20, (path) => overwrite(path, 70, Buffer.alloc(30))), []],
  ["bytes after a sealed segment", inStore(10, (path) => appendFileSync(path, "more")), []],
  ["a truncated sealed segment", cutInRecord(14), [[14, 20]]],
  ["a truncated active segment", cutInRecord(22), [[22, 25]]],
  ["a missing segment", inStore(10, rmSync), [[10, 20]]],
  ["a damaged manifest", (dir) => flip(join(dir, MANIFEST), 60), []],
  ["an empty manifest", (dir) => truncateSync(join(dir, MANIFEST), 0), []],
  ["a missing manifest", noManifest, []],
  ["the manifest and a record", both(noManifest, inRecord(19)), [[19, 20]]],
  ["the manifest and a segment", both(noManifest, inStore(10, rmSync)), [[10, 20]]],
  ["the manifest and the end of a segment", both(noManifest, cutInRecord(14)), [[14, 20]]],
  ...[0, 12, 16].map((position) => [
    `the manifest and byte ${position} of a header`,
    both(
      noManifest,
      inStore(10, (path) => flip(path, position)),
    ),
    [],
  ]),
];

test.each(DAMAGE)("after damage to %s, keeps all the rest in place", async (_, damage, ranges) => {
  const dir = await closedLog(ALL.length);
  damage(dir);
  const [before, found] = [snapshot(dir), await verify(dir)];
  const kept = ranges.reduce((offsets, [from, to]) => without(offsets, from, to), ALL);
  expect(found).toMatchObject({ ok: false, recordCount: kept.length });

  const report = await repair(dir, { fs });
  expect(report).toMatchObject({ damage: found.damage, firstOffset: 0, nextOffset: 25 });
  expect(report.lost).toEqual(ranges.map(([from, to]) => ({ from, to })));
  const after = snapshot(dir);
  const damagedBytes = report.damage
    .filter(({ position }) => position !== undefined)
    .map(({ file, position, endPosition }) => before[file].slice(position, endPosition));
  expect(report.quarantined.map((file) => after[file])).toEqual(damagedBytes.filter(Boolean));
  expect(JSON.parse(after["quarantine/1/report.json"])).toEqual(report);
  const spared = (file) =>
    file.endsWith(".store") && !found.damage.some((one) => one.file === file);
  for (const file of Object.keys(before).filter(spared)) expect(after[file]).toBe(before[file]);

  expect(await repair(dir, { fs })).toMatchObject({ damage: [], lost: [], quarantined: [] });
  expect(snapshot(dir)).toEqual(after);
  const reader = await open(dir, { readOnly: true });
  for (const [from] of ranges)
    await expect(reader.read(from)).rejects.toEqual(logError("LOG_COMPACTED"));
  const recovery = await expectToGoOn(dir, kept, { nextOffset: 25 });
  expect(recovery).toMatchObject({ cutBytes: 0, removedFiles: [] });
});

test("leaves a healthy log, torn tail and all, as it is", async () => {
  const dir = await closedLog(15);
  appendFileSync(join(dir, storeFile(10)), "torn");
  const before = snapshot(dir);
  expect(await repair(dir)).toMatchObject({ damage: [], quarantined: [], nextOffset: 15 });
  expect(snapshot(dir)).toEqual(before);
});

test("needs the writer's lock", async () => {
  const dir = await closedLog(3);
  await open(dir);
  await expect(repair(dir)).rejects.toEqual(logError("LOG_LOCKED"));
});

test("keeps keys, timestamps, tombstones and gaps, and compresses what was compressed", async () => {
  const dir = await closedLog(2);
  const log = await open(dir, { compression: "deflate", segmentBytes: 1 << 20 });
  await log.appendRecords([
    { key: "a", value: "x".repeat(50_000), timestamp: -5 },
    { key: "", value: "", timestamp: 2 ** 50, offset: 9 },
    { key: "a", value: undefined, offset: 2 ** 31 },
  ]);
  const [, ...intact] = await collect(log.records());
  await log.close();
  inRecord(0)(dir);
  await repair(dir, { fs });
  const repaired = await open(dir);
  expect(JSON.stringify(await collect(repaired.records()))).toBe(JSON.stringify(intact));
  expect([repaired.id, await repaired.offsetAt(2 ** 49)]).toEqual([log.id, 9]);
  expect((await repaired.stats()).sizeBytes).toBeLessThan(1000);
});

test("a second repair keeps the first one's quarantine", async () => {
  const dir = await closedLog(15);
  const reports = [];
  for (const offset of [3, 12]) {
    inRecord(offset)(dir);
    reports.push(await repair(dir, { fs }));
  }
  const texts = reports.map(({ quarantined }) => readFileSync(join(dir, quarantined[0]), "latin1"));
  expect(texts).toEqual([
    expect.stringContaining("record 3"),
    expect.stringContaining("record 12"),
  ]);
  await expectToGoOn(dir, without(without(range(0, 15), 3), 12));
});

test.each([
  ["records", both(inRecord(2), inRecord(21))],
  ["records and the manifest", both(inRecord(2), inRecord(21), noManifest)],
])("stopped at any file operation over damaged %s, it can be run again", async (_, damage) => {
  const dir = await closedLog(ALL.length);
  damage(dir);
  const files = snapshot(dir);
  // The state that a kill leaves is the state that the next operation would have found.
  const states = new Map();
  const noting = (call) => (path, other) => {
    const state = snapshot(dir);
    states.set(JSON.stringify(state), state);
    return fs[call](path, other);
  };
  const calls = ["open", "rename", "remove", "syncDirectory"];
  await repair(dir, { fs: { ...fs, ...Object.fromEntries(calls.map((c) => [c, noting(c)])) } });
  expect(states.size).toBeGreaterThan(12);

  const damagedBytes = files[storeFile(0)].slice(140 + 2 * 85, 140 + 3 * 85);
  for (const state of states.values()) {
    await expectRepairToKeep(restore(dir, state), without(without(ALL, 2), 21));
    expect(Object.values(snapshot(join(dir, "quarantine")))).toContain(damagedBytes);
  }
});

describe("a manifest from an earlier day", () => {
  async function outdated(act) {
    const dir = tempDir();
    const log = await open(dir);
    for (const offset of ALL) await log.append(valueAt(offset), offset < 3 ? { key: "k" } : {});
    const manifest = readFileSync(join(dir, MANIFEST));
    await act(log);
    await log.close();
    writeFileSync(join(dir, MANIFEST), manifest);
    await expectRefusal(dir, logError("LOG_CORRUPT"));
    return { dir, id: log.id };
  }

  test.each([
    ["rolls", (log) => appendUpTo(log, 45), range(0, 45)],
    ["a compaction", (log) => log.compact(), range(2, 25)],
    [
      "a compaction and appends",
      (log) => log.compact().then(() => appendUpTo(log, 27)),
      range(2, 27),
    ],
    ["a trim", (log) => log.truncateBefore(10), range(10, 25)],
  ])("costs no record written before or after %s", async (_, act, offsets) => {
    const { dir, id } = await outdated(act);
    await expectRepairToKeep(dir, offsets, { id });
  });
});

test("with the manifest lost, a trimmed and compacted log is put together again", async () => {
  const dir = tempDir();
  const log = await open(dir);
  for (const offset of range(0, 60)) await log.append(valueAt(offset), { key: `${offset % 45}` });
  await log.truncateBefore((await log.stats()).segments[1].baseOffset);
  await log.compact();
  await log.close();
  noManifest(dir);
  expect(await expectRepairToKeep(dir, range(15, 60))).toMatchObject({ lost: [] });
});

test("with the manifest lost, a log trimmed to nothing does not start again at 0", async () => {
  const dir = await closedLog(5);
  const log = await open(dir);
  await log.truncateBefore(5);
  await log.close();
  noManifest(dir);
  await expectRepairToKeep(dir, [], { nextOffset: 5 });
});

describe("a consumer", () => {
  async function logWithConsumer() {
    const dir = await closedLog(ALL.length);
    const log = await open(dir);
    const consumer = await log.consumer("c");
    for (const position of [4, 22]) await consumer.commit(position);
    await log.close();
    const file = join("consumers", filesEnding(join(dir, "consumers"), ".consumer")[0]);
    return { dir, file, path: join(dir, file) };
  }

  async function expectPosition(dir, position) {
    expect(await verify(dir)).toMatchObject({ ok: true });
    const log = await open(dir);
    expect((await log.consumer("c")).position).toBe(position);
  }

  test.each([
    ["first", 30],
    ["second", -30],
  ])("whose %s half is damaged keeps its position", async (_, at) => {
    const { dir, file, path } = await logWithConsumer();
    flip(path, at < 0 ? statSync(path).size + at : at);
    const damaged = readFileSync(path);
    const { damage, quarantined } = await repair(dir, { fs });
    expect(damage).toEqual([
      { file, problem: "damaged", position: 0, endPosition: damaged.length },
    ]);
    expect(readFileSync(join(dir, quarantined[0]))).toEqual(damaged);
    await expectPosition(dir, 22);
  });

  test("with no commit left is refused, until repair starts it again", async () => {
    const { dir, path } = await logWithConsumer();
    writeFileSync(path, noise(200));
    const log = await open(dir);
    await expect(log.consumer("c")).rejects.toEqual(logError("LOG_CORRUPT"));
    await log.close();
    await repair(dir, { fs });
    await expectPosition(dir, 0);
  });

  test("that was past a lost end of the log skips no new record", async () => {
    const { dir } = await logWithConsumer();
    rmSync(join(dir, storeFile(20)));
    expect(await repair(dir, { fs })).toMatchObject({ lost: [{ from: 20 }], nextOffset: 20 });
    await expectPosition(dir, 20);
  });

  test("that is open past a lost end stops the repair, which could not move it back", async () => {
    const { dir } = await logWithConsumer();
    const consumer = await (await open(dir, { readOnly: true })).consumer("c");
    rmSync(join(dir, storeFile(20)));
    const before = snapshot(dir);
    await expect(repair(dir, { fs })).rejects.toEqual(logError("LOG_LOCKED"));
    expect(snapshot(dir)).toEqual(before);
    await consumer.close();
    await repair(dir, { fs });
    await expectPosition(dir, 20);
  });
});

test("a read-only handle that saw a lost end does not skip the records that take its place", async () => {
  const dir = await closedLog(ALL.length);
  const reader = await open(dir, { readOnly: true });
  rmSync(join(dir, storeFile(20)));
  await repair(dir, { fs });
  await expect(reader.read(0)).rejects.toEqual(logError("LOG_CORRUPT"));
  await appendUpTo(await open(dir), ALL.length + 20);
  await expect(reader.records({ from: ALL.length }).next()).rejects.toEqual(
    logError("LOG_CORRUPT"),
  );
});
