import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  consumersOf,
  linesOf,
  logctl,
  logOf,
  newPath,
  numbered,
  ok,
  recordsIn,
  report,
  valuesIn,
  withLog,
} from "./support.js";

const SMALL = { segmentBytes: 1024 };
const HOUR_MS = 3_600_000;

describe("stat", () => {
  test("shows the span, the map and the lag", async () => {
    const records = numbered(200).map((value, at) => ({ value, timestamp: at * HOUR_MS }));
    const dir = await logOf(records, SMALL);
    await ok(["read", dir, "--consumer", "billing", "--to", 150]);
    await ok(["trim", dir, "--before", 2]);
    const text = await ok(["stat", dir]);
    expect(text).toMatch(/Records +198\nOffsets +2 to 199; the next is 200\n/);
    expect(text).toContain("1970-01-01T02:00:00Z to 1970-01-09T07:00:00Z");
    expect(text).toMatch(/150 +50 +billing/);
    const [, from, to] = /(\d+) to (\d+) .*█.*\n +└ billing is at 150/.exec(text);
    expect(Number(from) <= 150 && 150 <= Number(to)).toBe(true);
  });

  test("counts records and not offsets, and takes any timestamp", async () => {
    const timestamp = Number.MAX_SAFE_INTEGER;
    const dir = await logOf([0, 5, 9].map((offset) => ({ value: "v", offset, timestamp })));
    await ok(["trim", dir, "--before", 3]);
    expect(await report("stat", dir)).toMatchObject({ recordCount: 2, lastTimestamp: timestamp });
    expect(await ok(["stat", dir])).toContain(`${timestamp} to ${timestamp}`);
  });

  test("fits long offsets into 80 columns", async () => {
    const dir = await logOf(numbered(200), { ...SMALL, initialOffset: 1e10 });
    const rows = (await ok(["stat", dir])).match(/^.*█.*$/gm);
    expect(Math.max(...rows.map((row) => row.length))).toBe(80);
  });

  test("folds many segments into a screenful, and copes with none", async () => {
    const dir = await logOf(Array(40).fill("x".repeat(900)), SMALL);
    expect((await ok(["stat", dir])).match(/^\d+(-\d+)? .*[█▏▎▍▌▋▊▉]/gm)).toHaveLength(14);
    const empty = await logOf([]);
    expect(await ok(["stat", empty])).toMatch(/Offsets +none; the next is 0\nTime span +none/);
    expect(await report("stat", empty)).toMatchObject({ recordCount: 0, firstTimestamp: null });
  });
});

test("consumers lists and deletes", async () => {
  const dir = await logOf(["a", "b"]);
  await ok(["read", dir, "--consumer", "../x", "--to", 1]);
  expect(await report("consumers", dir)).toEqual([{ name: "../x", position: 1, lag: 1 }]);
  expect(await report("consumers", dir, "--delete", "../x")).toEqual({ deleted: "../x" });
  expect(await ok(["consumers", dir])).toBe("No consumers.\n");
  expect(await logctl(["consumers", dir, "--delete", "../x"])).toMatchObject({ code: 4 });
});

test("damage is found, is never read past, and is repaired", async () => {
  const values = numbered(200);
  const dir = await logOf(values, SMALL);
  expect(await ok(["verify", dir])).toContain("No damage: 200 records");
  expect(await ok(["repair", dir])).toContain("nothing was changed");
  const { file, baseOffset } = (await report("stat", dir)).segments[1];
  const bytes = readFileSync(join(dir, file));
  bytes[bytes.indexOf(values[baseOffset])] ^= 1;
  writeFileSync(join(dir, file), bytes);

  const stdout = expect.stringContaining(`${file} is damaged at bytes`);
  expect(await logctl(["verify", dir])).toMatchObject({ code: 3, stdout });
  const onWrite = (_, done) => done(Object.assign(new Error(), { code: "EPIPE" }));
  expect(await logctl(["verify", dir], { onWrite })).toMatchObject({ code: 3 });
  const before = linesOf(values.slice(0, baseOffset));
  expect(await logctl(["read", dir])).toMatchObject({ code: 3, stdout: before });

  const [{ lost }] = JSON.parse((await logctl(["verify", dir, "--json"])).stdout).damage;
  expect(await ok(["repair", dir])).toMatch(
    new RegExp(`quarantine.*Lost: offsets? ${baseOffset}`, "s"),
  );
  expect(await report("verify", dir)).toMatchObject({ ok: true });
  expect(await valuesIn(dir)).toEqual(values.filter((_, at) => at < lost.from || at >= lost.to));
});

describe("trim", () => {
  const firstIn = (dir) => withLog(dir, (log) => log.firstOffset);

  test("by age, it stops at the first record that is new enough", async () => {
    const aged = (hours) => ({ value: "v", timestamp: Date.now() - hours * HOUR_MS });
    const dir = await logOf([50, 30, 1, 40].map(aged));
    expect(await ok(["trim", dir, "--older-than", "1d"])).toContain("Trimmed offsets 0 to 1");
    expect(await ok(["trim", dir, "--before", 1])).toBe("Nothing to trim.\n");
    expect(await firstIn(dir)).toBe(2);
  });

  test("by size, it deletes no more segments than it must", async () => {
    const dir = await logOf(Array(10).fill("x".repeat(30_000)), SMALL);
    await ok(["trim", dir, "--max-size", "100kB"]);
    const sizes = readdirSync(dir).map((file) => statSync(join(dir, file)).size);
    expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(100_000);
    expect(await firstIn(dir)).toBe(7);
    expect(await ok(["trim", dir, "--max-size", 1])).toContain("leaves more than --max-size");
    expect(await firstIn(dir)).toBe(9);
  });

  test("by size, it says so when the indexes alone keep it from fitting", async () => {
    const dir = await logOf(numbered(100));
    const { sizeBytes, indexBytes } = await report("stat", dir);
    const trim = (maxBytes) => ok(["trim", dir, "--max-size", maxBytes]);
    expect(await trim(sizeBytes)).toContain("leaves more than --max-size");
    expect(await trim(sizeBytes + indexBytes)).toBe("Nothing to trim.\n");
  });

  test("by size, it keeps the last records of a log that has just been compacted", async () => {
    const dir = await logOf(numbered(100));
    await ok(["compact", dir]);
    expect(await ok(["trim", dir, "--max-size", 1])).toContain("leaves more than --max-size");
    expect(await firstIn(dir)).toBe(0);
  });

  test("it names the consumers that it overtakes, or waits for them", async () => {
    const dir = await logOf(numbered(10));
    await ok(["read", dir, "--consumer", "slow", "--to", 3]);
    const trim = (...flags) => report("trim", dir, "--before", 8, ...flags);
    expect(await trim("--dry-run")).toMatchObject({ firstOffset: 8, overtakenConsumers: ["slow"] });
    expect(await firstIn(dir)).toBe(0);
    expect(await trim("--keep-unconsumed")).toMatchObject({ overtakenConsumers: [] });
    expect(await firstIn(dir)).toBe(3);
    expect(await ok(["trim", dir, "--before", 8, "--keep-unconsumed"])).toBe(
      'Nothing to trim.\nThe consumer "slow" has yet to read offset 3.\n',
    );
  });

  test("an offset past the end deletes nothing", async () => {
    const dir = await logOf(["a"]);
    expect(await logctl(["trim", dir, "--before", 2])).toMatchObject({ code: 1 });
    expect(await firstIn(dir)).toBe(0);
  });
});

test("compact keeps the newest of each key, and tombstones for their grace", async () => {
  const pairs = [["a", "1"], ["b", "2"], ["a", "3"], ["b"]];
  const dir = await logOf(pairs.map(([key, value]) => ({ key, value })));
  expect(await ok(["compact", dir])).toContain("Removed 2 records");
  expect(await report("compact", dir, "--tombstone-grace", 0)).toMatchObject({ removedRecords: 1 });
  expect(await recordsIn(dir)).toMatchObject([{ offset: 2 }]);
  await ok(["read", dir, "--consumer", "c"]);
  expect(await consumersOf(dir)).toMatchObject([{ lag: 0 }]);
});

test("beside a live writer, verbs that read work and verbs that write say why not", async () => {
  const [dir, target] = [newPath(), newPath()];
  const beside = async (log) => {
    await log.appendBatch(["a", "b"]);
    for (const verb of ["read", "tail", "stat", "consumers", "verify"]) await ok([verb, dir]);
    await ok(["trim", dir, "--before", 1, "--dry-run"]);
    expect(await ok(["backup", dir, target])).toContain("Copied offsets 0 to 1");
    for (const verb of [["append"], ["repair"], ["compact"], ["trim", "--before", 1]]) {
      const stderr = expect.stringContaining("Stop it first");
      expect(await logctl([...verb, dir])).toMatchObject({ code: 5, stderr });
    }
  };
  await withLog(dir, beside, {});
  expect(await recordsIn(target)).toEqual(await recordsIn(dir));
  const stderr = expect.stringContaining("not empty");
  expect(await logctl(["backup", dir, target])).toMatchObject({ code: 2, stderr });
});
