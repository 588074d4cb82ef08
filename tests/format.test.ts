// The fixtures were written once by the first release of their format, and must open for ever: never
// make them again. Beside each, a JSON file lists its records as [offset, timestamp, key, value] and
// then any headers, with one character for each byte and null for none. It lists producers as the
// manifest does. format-1 ends as a crash left it, and format-2 as its writer had it while open.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import zlib from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  Log,
  memoryIndex,
  mmapIndex,
  repair,
  sparseIndex,
  verify,
} from "../packages/log/dist/index.js";
import { logError, restore, snapshot } from "./files.js";
import { readLog } from "./format-reader.js";
import { collect, tempDir } from "./support.js";

const page = readFileSync(new URL("../docs/format.md", import.meta.url), "utf8");
const fenced = (label) => new RegExp(`^\`{3}${label}\\n(.*?)^\`{3}$`, "ms").exec(page)[1];
const hasZstd = "zstdDecompressSync" in zlib;

const text = (bytes) => bytes?.toString("latin1") ?? null;
const row = ({ offset, timestamp, key, value, headers }) => [
  ...[offset, timestamp, text(key), text(value)],
  ...(headers ? [Object.entries(headers)] : []),
];

function fixture(name) {
  const source = fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
  const dir = tempDir();
  cpSync(source, dir, { recursive: true });
  const { producers = [], ...expected } = JSON.parse(readFileSync(`${source}.json`, "utf8"));
  // As pairs, so that a header named `__proto__` or `constructor` is compared like any other.
  for (const record of expected.records) if (record[4]) record[4] = Object.entries(record[4]);
  return { dir, expected, producers };
}

async function contentsOf(log) {
  const records = await collect(log.records());
  expect(records.map(({ offset }) => log.readSync(offset))).toEqual(records);
  const consumers = (await log.consumers()).map(({ name, position }) => ({ name, position }));
  const { id, firstOffset, nextOffset } = log;
  return { id, firstOffset, nextOffset, consumers, records: records.map(row) };
}

function readIndependently(dir) {
  const { id, firstOffset, nextOffset, consumers, records } = readLog(dir);
  return { id, firstOffset, nextOffset, consumers, records: records.map(row) };
}

const STORED = ["format-1", ...(hasZstd ? ["format-1-zstd"] : []), "format-2", "format-2-headers"];

describe.each(STORED)("the stored log %s", (name) => {
  const format = Number(name.split("-")[1]);

  test("reads as the page says", () => {
    const { dir, expected, producers } = fixture(name);
    expect(readIndependently(dir)).toEqual(expected);
    expect(readLog(dir)).toMatchObject({ format, producers });
  });

  test.each([{ keyIndex: false }, { keyIndex: true }, { keyIndex: true, readOnly: true }])(
    "is read by key with %j, and stays in its format",
    async (options) => {
      const { dir, expected } = fixture(name);
      const log = await Log.open(dir, options);
      for (const key of new Set([...expected.records.map((one) => one[2] ?? "gone"), "gone"])) {
        const records = expected.records.filter((one) => one[2] === key);
        const bytes = Buffer.from(key, "latin1");
        expect((await collect(log.records({ key: bytes }))).map(row)).toEqual(records);
        expect((await log.latest(bytes))?.offset).toBe(records.at(-1)?.[0]);
      }
      await log.close();
      const after = readLog(dir);
      expect(after.format).toBe(format);
      if (options.keyIndex && !options.readOnly)
        expect(after.keyIndex).toMatchObject({ to: after.nextOffset, matchesLog: true });
    },
  );

  test("answers its producers' repeats, and takes headers and further calls", async () => {
    const { dir, expected, producers } = fixture(name);
    const log = await Log.open(dir);
    producers.push(["~ new", 0, []]);
    for (const [id, first, offsets] of producers) {
      const send = (at) =>
        log.append("v", {
          timestamp: 7,
          headers: { a: "b" },
          producer: { id, sequence: first + at },
        });
      for (const [at, offset] of offsets.entries()) expect(await send(at)).toBe(offset);
      expect(await send(offsets.length)).toBe(expected.nextOffset);
      offsets.push(expected.nextOffset);
      expected.records.push([expected.nextOffset++, 7, null, "v", [["a", "b"]]]);
    }
    await log.close();
    expect(readIndependently(dir)).toEqual(expected);
    producers.sort(([a], [b]) => (a < b ? -1 : 1));
    expect(readLog(dir)).toMatchObject({ format: 2, producers });
  });

  test("verifies, and opens read-only, unchanged", async () => {
    const { dir, expected } = fixture(name);
    const before = snapshot(dir);
    expect(await verify(dir)).toMatchObject({ ok: true, recordCount: expected.records.length });
    const log = await Log.open(dir, { readOnly: true });
    expect(await contentsOf(log)).toEqual(expected);
    await log.close();
    expect(snapshot(dir)).toEqual(before);
  });

  test.each([mmapIndex(), sparseIndex(), memoryIndex()])(
    "takes appends with the $name index, which read as the page says too",
    async (index) => {
      const { dir, expected } = fixture(name);
      const log = await Log.open(dir, { index, segmentBytes: 1024, compression: "deflate" });
      expect(await contentsOf(log)).toEqual(expected);
      for (const value of ["new", "long ".repeat(4000), ""]) {
        await log.append(value, { key: "k", timestamp: 7 });
        expected.records.push([expected.nextOffset++, 7, "k", value]);
      }
      expect(await contentsOf(log)).toEqual(expected);
      await log.close();
      expect(await verify(dir)).toMatchObject({ ok: true, tornBytes: 0 });
      expect(readIndependently(dir)).toEqual(expected);
    },
  );
});

test("format-1 uses every feature but zstd", async () => {
  const { dir } = fixture("format-1");
  const { segments, firstOffset, consumers } = readLog(dir);
  const entries = segments.flatMap((one) => one.entries);
  const records = segments.flatMap((one) => one.records);
  const together = (flags) => flags.reduce((all, one) => all | one);
  const active = segments.at(-1);
  const features = {
    entryFlags: together(entries.map(({ flags }) => flags)) === 3,
    blockFlags: together(entries.map(({ payload }) => payload[30])) === 5,
    recordFlags: together(records.map(({ flags }) => flags)) === 31,
    batchOfEntries: entries.some(({ flags }) => !(flags & 1)),
    severalSegments: segments.length > 2,
    rewrittenSegment: segments.some(({ generation }) => generation > 0),
    trimmedRecords: records[0].offset < firstOffset,
    offsetsAcross32Bits: records[0].offset < 2 ** 32 && records.at(-1).offset > 2 ** 32,
    negativeTimestamp: records.some(({ timestamp }) => timestamp < 0),
    emptyKey: records.some(({ key }) => key?.length === 0),
    emptyValue: records.some(({ value }) => value?.length === 0),
    denseIndex: segments.some(({ indexInterval }) => indexInterval === 0),
    sparseIndex: segments.some(({ indexInterval }) => indexInterval > 0),
    consumer: consumers.length > 0,
    entryPastTheMark: active.entries.at(-1).q > active.mark.position,
    tornTail: (await verify(dir)).tornBytes > 0,
  };
  expect(Object.keys(features).filter((name) => !features[name])).toEqual([]);
});

test("format-2 uses every feature that format 1 lacks", () => {
  const { dir } = fixture("format-2");
  const { segments, records, snapshot, firstOffset, keyIndex, nextOffset } = readLog(dir);
  const blocks = segments.flatMap((one) => one.entries);
  const calls = records.filter(({ producer }) => producer).map(({ offset }) => offset);
  const summed = snapshot.rows.flatMap((one) => one[2]);
  const names = records.flatMap(({ headers }) => Object.keys(headers ?? {}));
  const features = {
    awkwardNames: ["__proto__", "", "line\r\nbreak"].every((name) => names.includes(name)),
    loneSurrogate: names.some((name) => !name.isWellFormed()),
    headersOnTombstone: records.some(({ flags }) => (flags & 34) === 34),
    compressed: blocks.some((one) => one.payload[30] & 1 && (one.records[0].flags & 96) === 96),
    rewrittenHeaders: segments[0].generation > 0 && segments[0].records.some((one) => one.headers),
    callTrimmed: summed.some((offset) => offset < firstOffset),
    callCompactedAway: summed.some((offset) => offset >= firstOffset && !calls.includes(offset)),
    callsAfterSnapshot: calls.some((offset) => offset >= snapshot.offset),
    tableOfSeveralPages: keyIndex.entries.length > 5,
    hashesOfBothSigns: keyIndex.entries[0].hash < 0 && keyIndex.entries.at(-1).hash > 0,
    keysPastTheIndex: keyIndex.to < nextOffset,
  };
  expect(Object.keys(features).filter((name) => !features[name])).toEqual([]);
});

test("the stored key index is taken up, and not rebuilt", async () => {
  const { dir } = fixture("format-2");
  expect(readLog(dir).keyIndex.matchesLog).toBe(true);
  const saltOf = () => /"salt":"\w+"/.exec(readFileSync(join(dir, "log.keys"), "utf8"))[0];
  const before = saltOf();
  const log = await Log.open(dir, { keyIndex: true });
  await log.append("v", { key: "gone", expectedKeyOffset: null });
  await log.close();
  expect(readLog(dir).keyIndex.to).toBe(log.nextOffset);
  expect(saltOf()).toBe(before);
});

test.skipIf(hasZstd)("without zstd, its blocks get a clear error and are left alone", async () => {
  const { dir, expected } = fixture("format-1-zstd");
  const error = logError("LOG_UNSUPPORTED_FORMAT", /zstd.*Node 22\.15/);
  const before = snapshot(dir);
  await expect(verify(dir)).rejects.toEqual(error);
  await expect(repair(dir)).rejects.toEqual(error);
  expect(snapshot(dir)).toEqual(before);
  const log = await Log.open(dir);
  onTestFinished(() => log.close());
  expect(row(await log.read(0))).toEqual(expected.records[0]);
  await expect(log.read(1)).rejects.toEqual(error);
  await expect(collect(log.records())).rejects.toEqual(error);
});

/** Of a listing on the page, whose lines each begin with their position. */
function bytesOf(label) {
  return fenced(label)
    .trimEnd()
    .split("\n")
    .reduce((bytes, line) => {
      expect(Number(line.slice(0, 3))).toBe(bytes.length);
      return Buffer.concat([bytes, Buffer.from(line.slice(5, 52).replaceAll(" ", ""), "hex")]);
    }, Buffer.alloc(0));
}

test("the page's record of format 2 is what its call writes", async () => {
  const dir = tempDir();
  const log = await Log.open(dir);
  await log.append("first", { producer: { id: "p", sequence: 0 } });
  await log.append("hi", { key: "k", headers: { a: "b" }, producer: { id: "p", sequence: 1 } });
  await log.close();
  const { payload } = readLog(dir).segments[0].entries.at(-1);
  expect(payload.subarray(31)).toEqual(bytesOf("text record"));
});

describe("the worked example", () => {
  const STORE = "00000000000000000000.store";
  const store = bytesOf("text store");
  const files = { [STORE]: store.toString("latin1"), "log.manifest": fenced("text manifest") };

  test("is what its program writes, given the same salt and clock", () => {
    const dir = tempDir();
    const script = `
      import crypto from "node:crypto";
      import { syncBuiltinESMExports } from "node:module";
      crypto.randomInt = () => ${store.readUInt32LE(12)};
      syncBuiltinESMExports();
      Date.now = () => 1700000000000;
      ${fenced("js").replace("@log/log", new URL("../packages/log/dist/index.js", import.meta.url).href)}`;
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: dir });
    expect(snapshot(join(dir, "example"))).toMatchObject(files);
  });

  test("holds the records that its notes name", () => {
    expect(readLog(restore(tempDir(), files)).records.map(row)).toEqual([
      [0, 1000, null, "hi"],
      [1, 1300, "k", ""],
      [5, -1, "k", null],
    ]);
  });
});
