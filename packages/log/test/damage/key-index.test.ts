// The key index is a cache: whatever becomes of its files, reads by key give what a scan gives.
import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nodeFs, repair, verify } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  bindingsOf,
  flip,
  logError,
  overwrite,
  randomInts,
  range,
  restore,
  snapshot,
  withoutSyncs,
} from "../../../../tests/files.js";
import { collect, SEED, tempDir } from "../../../../tests/support.js";
import { filesEnding, fs, open } from "./support.js";

const LIST = "log.keys";
const KEYS = range(0, 6).map((at) => `key ${at}`);
const OPTIONS = { keyIndex: true, segmentBytes: 1 << 20, onError() {} };
/** A table of more entries than this is not merged with a small one after it. */
const LARGE_COUNT = 4200;

const tablesIn = (dir) =>
  filesEnding(dir, ".keys")
    .filter((file) => file !== LIST)
    .map((file) => join(dir, file));

/** Opens the log, appends one record for each of `keys`, and closes it. */
async function extend(dir, keys, options = {}) {
  const log = await open(dir, { ...OPTIONS, id: "same", ...options });
  await log.appendRecords(keys.map((key) => ({ key, value: "v", timestamp: 1 })));
  await log.close();
  return dir;
}

const cycle = (count, shift = 0) => range(0, count).map((at) => KEYS[(at + shift) % 5]);
const copyOf = (dir) => restore(tempDir(), snapshot(dir));

function takeIndex(dir, from) {
  const isIndex = ([file]) => file.endsWith(".keys");
  const own = Object.entries(snapshot(dir)).filter((entry) => !isIndex(entry));
  restore(dir, Object.fromEntries([...own, ...Object.entries(snapshot(from)).filter(isIndex)]));
}

async function expectKeysToMatch(log) {
  const records = await collect(log.records());
  const offsetsOf = async (range) => (await collect(log.records(range))).map((one) => one.offset);
  for (const key of KEYS) {
    const offsets = records.filter((one) => `${one.key}` === key).map((one) => one.offset);
    expect({
      latest: (await log.latest(key))?.offset,
      forward: await offsetsOf({ key }),
      backward: (await offsetsOf({ key, reverse: true })).reverse(),
    }).toEqual({ latest: offsets.at(-1), forward: offsets, backward: offsets });
  }
}

/** The first thing that the writer does is to judge conditions. */
async function expectConditionsToHold(log) {
  const records = await collect(log.records());
  const appends = KEYS.map((key) => {
    const expectedKeyOffset = records.findLast((one) => `${one.key}` === key)?.offset ?? null;
    return log.append("checked", { key, expectedKeyOffset });
  });
  const late = log.append("late", { key: KEYS[0], expectedKeyOffset: null });
  await expect(late).rejects.toEqual(logError("LOG_CONFLICT"));
  expect(await Promise.all(appends)).toEqual(range(log.nextOffset - KEYS.length, log.nextOffset));
}

/** A reader and then a writer get right answers, and the next writer has nothing to rebuild. */
async function expectToMend(dir) {
  const before = snapshot(dir);
  const reader = await open(dir, { ...OPTIONS, readOnly: true });
  await expectKeysToMatch(reader);
  expect(snapshot(dir)).toEqual(before);
  const log = await open(dir, OPTIONS);
  await expectConditionsToHold(log);
  await expectKeysToMatch(log);
  await log.close();
  await expectKeysToMatch(reader);
  await reader.close();
  const errors = [];
  const next = await open(dir, { ...OPTIONS, onError: (error) => errors.push(error) });
  await expectKeysToMatch(next);
  await next.close();
  expect([errors, next.recovery.rebuiltIndexes]).toEqual([[], []]);
  const { tables } = JSON.parse(readFileSync(join(dir, LIST), "utf8").split("\n")[1]);
  expect(tablesIn(dir)).toHaveLength(tables.length);
}

describe("while the log is closed", () => {
  let files;
  /** Two tables, both with entries for most keys. */
  async function twoTables() {
    if (files === undefined) {
      const others = range(0, LARGE_COUNT).map((at) => `other ${at}`);
      files = snapshot(await extend(await extend(tempDir(), [...cycle(9), ...others]), cycle(9)));
    }
    const dir = restore(tempDir(), files);
    expect(tablesIn(dir)).toHaveLength(2);
    return dir;
  }

  const zero = (path) => writeFileSync(path, Buffer.alloc(readFileSync(path).length));
  test.for(
    Object.entries({
      "the list is deleted": (dir) => rmSync(join(dir, LIST)),
      "the list is cut short": (dir) => truncateSync(join(dir, LIST), 60),
      "the older table is deleted": (dir) => rmSync(tablesIn(dir)[0]),
      "the newer table is deleted": (dir) => rmSync(tablesIn(dir)[1]),
      "a table loses pages": (dir) => truncateSync(tablesIn(dir)[0], 640),
      "a table gains a page": (dir) => appendFileSync(tablesIn(dir)[1], Buffer.alloc(64)),
      "the older table is zeroed": (dir) => zero(tablesIn(dir)[0]),
      "two pages change places": (dir) => {
        const bytes = readFileSync(tablesIn(dir)[1]);
        writeFileSync(tablesIn(dir)[1], Buffer.concat([bytes.subarray(64), bytes.subarray(0, 64)]));
      },
    }),
  )("%s", async ([, harm]) => {
    const dir = await twoTables();
    harm(dir);
    expect(await verify(dir, { fs })).toMatchObject({ ok: true });
    await expectToMend(dir);
  });

  test.for(
    Object.entries({
      "an earlier time": async (dir) => {
        const earlier = copyOf(dir);
        await extend(dir, cycle(7, 2));
        return earlier;
      },
      "a later time": (dir) => extend(copyOf(dir), cycle(7, 2)),
      "another log with the same id": () => extend(tempDir(), [...cycle(9, 1), KEYS[4]]),
      "a copy that went its own way": async (dir) => {
        const copy = await extend(copyOf(dir), cycle(7, 1));
        await extend(dir, cycle(9, 2));
        return copy;
      },
      "a copy that was trimmed": async (dir) => {
        const copy = copyOf(dir);
        const log = await open(copy, OPTIONS);
        await log.truncateBefore(6);
        await log.append("v", { key: KEYS[0] });
        await log.close();
        await extend(dir, [KEYS[0]]);
        return copy;
      },
      "a copy that was compacted": async (dir) => {
        const copy = copyOf(dir);
        rmSync(join(copy, LIST));
        const log = await open(copy, { ...OPTIONS, keyIndex: false });
        await log.compact();
        await log.close();
        return extend(copy, []);
      },
    }),
  )("the index is replaced by that of %s", async ([, otherOf]) => {
    const dir = await extend(tempDir(), cycle(10));
    takeIndex(dir, await otherOf(dir));
    await expectToMend(dir);
  });

  test("a repair deletes the index, and a backup leaves it out", async () => {
    const [dir, copy] = [await extend(tempDir(), cycle(10)), tempDir()];
    const log = await open(dir, OPTIONS);
    await log.backup(copy);
    await log.close();
    expect([filesEnding(dir, ".keys").length, filesEnding(copy, ".keys")]).toEqual([2, []]);
    flip(join(dir, "log.manifest"), 30);
    await repair(dir, { fs });
    expect(filesEnding(dir, ".keys")).toEqual([]);
    await expectToMend(dir);
  });
});

describe.each(bindingsOf(nodeFs))("while the log is open, with the mapping $mapping", ({ fs }) => {
  test(`bytes of a table change under a writer and a reader (seed ${SEED})`, async () => {
    const below = randomInts(SEED);
    const dir = await extend(tempDir(), cycle(30));
    const errors = [];
    const options = { ...OPTIONS, fs: withoutSyncs(fs), onError: (error) => errors.push(error) };
    for (const round of range(0, 6)) {
      const log = await open(dir, options);
      const reader = await open(dir, { ...options, readOnly: true });
      // Without a mapping, a handle that has read a page may keep it.
      if (round > 0) await Promise.all([log, reader].map(expectKeysToMatch));
      const [table] = tablesIn(dir);
      const position = below(readFileSync(table).length - 8);
      if (round % 2 === 0) flip(table, position, 1 << below(8));
      else overwrite(table, position, Buffer.alloc(8, 0xff));
      await expectKeysToMatch(reader);
      await expectConditionsToHold(log);
      await Promise.all([log, reader].map(expectKeysToMatch));
      await Promise.all([log.close(), reader.close()]);
    }
    expect(errors.length).toBeGreaterThanOrEqual(2);
    expect(errors).toEqual(errors.map(() => logError("LOG_IO", /rebuilt/)));
    await expectToMend(dir);
  });
});
