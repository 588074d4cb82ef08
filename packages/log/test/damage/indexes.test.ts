// An index is a cache: whatever is wrong with it costs time, and never a record.
import {
  copyFileSync,
  mkdirSync,
  readFileSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { memoryIndex, mmapIndex, nodeFs, verify } from "@log/log";
import { describe, expect, test, vi } from "vitest";
import {
  bindingsOf,
  logError,
  noise,
  overwrite,
  range,
  snapshot,
  withoutSyncs,
} from "../../../../tests/files.js";
import { tempDir } from "../../../../tests/support.js";
import {
  appendUpTo,
  closedLog,
  expectRecords,
  expectToGoOn,
  filesEnding,
  HEADER_BYTES,
  INDEXES,
  open,
} from "./support.js";

const ALL = range(0, 28);

function eachSlot(path, change) {
  const bytes = readFileSync(path);
  for (let at = 32; at < bytes.length; at += 8) change(bytes, at);
  writeFileSync(path, bytes);
}

const add = (bytes, at, amount) => bytes.writeUInt32LE(bytes.readUInt32LE(at) + amount, at);

const FAULTS = {
  missing: (path) => rmSync(path),
  empty: (path) => truncateSync(path, 0),
  "behind the store": (path) => truncateSync(path, 32 + 8 + 3),
  "padded with zeros": (path) => truncateSync(path, 65_536),
  noise: (path) => writeFileSync(path, noise(500)),
  "noise after the header": (path) => overwrite(path, 32, noise(64)),
  "of an unknown version": (path) => overwrite(path, 8, Buffer.of(2)),
  "pointing one entry late": (path) => eachSlot(path, (bytes, at) => add(bytes, at + 4, 85)),
  "pointing inside entries": (path) => eachSlot(path, (bytes, at) => add(bytes, at + 4, 1)),
  "pointing past the end": (path) => eachSlot(path, (bytes, at) => add(bytes, at + 4, 2 ** 31)),
  "shifted by two offsets": (path) => eachSlot(path, (bytes, at) => add(bytes, at, 2)),
  "a directory": (path) => {
    rmSync(path);
    mkdirSync(path);
  },
};

const WITH_FILES = [
  ...bindingsOf(nodeFs).map(({ mapping, fs }) => ({ mapping, fs, index: INDEXES[0] })),
  { mapping: nodeFs().mapping, fs: nodeFs(), index: INDEXES[1] },
];

describe.each(WITH_FILES)("$index.name index files, mapped by $mapping", ({ fs, index }) => {
  test.each(Object.keys(FAULTS))("that are %s change nothing that is read", async (fault) => {
    const onError = vi.fn();
    const options = { fs: withoutSyncs(fs), index, onError };
    const dir = await closedLog(ALL.length, options);
    expect(filesEnding(dir, ".index")).toHaveLength(3);
    for (const file of filesEnding(dir, ".index")) FAULTS[fault](join(dir, file));

    const before = snapshot(dir);
    await expectRecords(await open(dir, { ...options, readOnly: true }), ALL);
    expect(await verify(dir)).toMatchObject({ ok: true });
    expect(snapshot(dir)).toEqual(before);
    await expectToGoOn(dir, ALL, options);
    expect(onError).not.toHaveBeenCalled();
  });
});

test("lost and foreign index files are written again, and recovery names the active one", async () => {
  const [dir, other] = [await closedLog(ALL.length), await closedLog(ALL.length)];
  const before = snapshot(dir);
  const [first, second, active] = filesEnding(dir, ".index");
  rmSync(join(dir, first));
  for (const file of [second, active]) copyFileSync(join(other, file), join(dir, file));
  const log = await open(dir);
  expect(log.recovery.rebuiltIndexes).toEqual([active]);
  await expectRecords(log, ALL);
  await log.close();
  for (const file of [first, second, active]) expect(snapshot(dir)[file]).toBe(before[file]);
});

test("a directory can change its index at every open", async () => {
  const dir = tempDir();
  for (const [turn, at] of [0, 1, 2, 0, 2, 1, 0].entries()) {
    const log = await open(dir, { index: INDEXES[at] });
    await appendUpTo(log, 4 * (turn + 1));
    await expectRecords(log, range(0, log.nextOffset));
    await log.close();
  }
});

/** A user's index: a correct one, with some of its members replaced. */
function userIndex(replace) {
  const open = (context) => {
    const real = memoryIndex().open(context);
    const replaced = { addRange: undefined, ...replace(real) };
    const member = (name) => (name in replaced ? replaced[name] : real[name]);
    return new Proxy(real, {
      get: (_, name) =>
        typeof member(name) === "function" ? member(name).bind(real) : member(name),
    });
  };
  return { name: "custom", open };
}

async function expectToServe(index) {
  const onError = vi.fn();
  const dir = await closedLog(ALL.length, { index, onError });
  await expectToGoOn(dir, ALL, { index, onError });
  await expectToGoOn(dir, [...ALL, ALL.length], { index: mmapIndex() });
  return onError;
}

test.each<[string, unknown]>([
  ["finds nothing", () => ({ find: () => undefined })],
  ["always finds the first entry", () => ({ find: () => HEADER_BYTES })],
  ["finds the next record", (real) => ({ find: (offset) => real.find(offset + 1) })],
  ["is one byte off", (real) => ({ find: (offset) => real.find(offset) + 1 })],
  ...[-1, 0, 1.5, Number.NaN, 2 ** 53, "140", null, 140n].map((answer) => [
    `finds the ${typeof answer} ${answer}`,
    () => ({ find: () => answer }),
  ]),
  ...[-1, 5, 1e15, Number.NaN, undefined].map((nextOffset) => [
    `has a nextOffset of ${nextOffset}`,
    () => ({ nextOffset }),
  ]),
  ["keeps nothing", () => ({ add() {} })],
  ["never truncates", () => ({ truncate() {} })],
])("an index that %s cannot make a read wrong", async (_, replace) => {
  await expectToServe(userIndex(replace));
});

describe("an index that throws", () => {
  const fail = () => {
    throw new Error("out of order");
  };
  const reported = logError("LOG_IO", /"custom" failed on .*\.index: out of order/);

  test.each(["add", "addRange", "find", "truncate", "close"])(
    "in %s is reported and replaced",
    async (call) => {
      const onError = await expectToServe(userIndex(() => ({ [call]: fail })));
      expect(onError).toHaveBeenCalledWith(reported);
    },
  );

  test("in open is reported and replaced", async () => {
    expect(await expectToServe({ name: "custom", open: fail })).toHaveBeenCalledWith(reported);
  });

  test("in flush does not fail the sync that it came with", async () => {
    const onError = vi.fn();
    const index = userIndex(() => ({ flush: fail }));
    const log = await open(tempDir(), { index, onError, segmentBytes: 1 << 20 });
    const large = "x".repeat(300_000);
    await log.append(large);
    await log.sync();
    await expectRecords(log, [0], () => large);
    expect(onError).toHaveBeenCalledWith(reported);
  });
});
