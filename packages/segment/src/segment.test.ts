import { appendFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import zlib from "node:zlib";
import { nodeFs } from "@log/fs";
import { memoryIndex, mmapIndex, sparseIndex } from "@log/index";
import { Store } from "@log/store";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  canSeeHeldFiles,
  flip,
  heldFiles,
  logError,
  noise,
  randomInts,
  range,
  snapshot,
  withoutSyncs,
} from "../../../tests/files.js";
import { SEED, tempDir } from "../../../tests/support.js";
import { EMPTY_SEGMENT_BYTES, examine, measure, Segment, SegmentReader } from "./index.js";

const fs = withoutSyncs(nodeFs());
const INDEXES = [mmapIndex(), sparseIndex({ intervalBytes: 3000 }), memoryIndex()];
const COMPRESSIONS = [undefined, "deflate", ...(zlib.zstdCompressSync ? ["zstd"] : [])];

const newPath = () => join(tempDir(), "segment");
const record = (offset, value = `value ${offset}`) => ({ offset, timestamp: offset, value });
const records = (from, to) => range(from, to).map((offset) => record(offset));
const plain = ({ offset, timestamp, key, value }) => {
  const hex = (bytes) => (bytes === undefined ? "none" : Buffer.from(bytes).toString("hex"));
  return `${offset} ${timestamp} ${hex(key)} ${hex(value)}`;
};

async function open(path, options = {}) {
  const segment = await Segment.open(path, { fs, ...options });
  onTestFinished(() => segment.release());
  return segment;
}

function scanAll(segment, from = segment.baseOffset, to = segment.nextOffset) {
  const found = [];
  for (let run = { nextOffset: from }; run.nextOffset < to; found.push(...run.records)) {
    run = segment.scan(run.nextOffset, to, { position: run.position });
  }
  return found.map(plain);
}

/** Batches that use every form of offset, timestamp, key and value. */
function variedBatches(baseOffset) {
  const below = randomInts(SEED);
  const pick = (choices) => choices[below(choices.length)];
  let [offset, timestamp] = [baseOffset - 1, 0];
  return range(0, 60).map(() =>
    range(0, pick([1, 1, 3, 30])).map(() => {
      offset += pick([1, 1, 1, 1, 1, 1, 2, 65_534, 65_535, 65_536]);
      timestamp += pick([0, 0, 1, 128, -1, 2 ** 31 - 1, 2 ** 31, -(2 ** 40)]);
      const key = pick([undefined, "", "ключ", noise(130)]);
      const value = pick([undefined, "", "🙂", "ab".repeat(64), noise(127), noise(1100)]);
      return { offset, timestamp, key, value };
    }),
  );
}

describe.each(INDEXES)("with the $name index", (index) => {
  test.each(COMPRESSIONS)(`reads back all, compression %s (seed ${SEED})`, async (compression) => {
    const [path, options] = [newPath(), { index, baseOffset: 2 ** 40 }];
    const segment = await open(path, { ...options, compression });
    const batches = variedBatches(options.baseOffset);
    for (const batch of batches) {
      const bound = segment.sizeBytes + measure(batch, segment.nextOffset);
      expect(segment.append(batch)).toBe(true);
      expect(segment.sizeBytes).toBeLessThanOrEqual(bound);
    }
    const all = batches.flat();
    const offsets = new Set(all.map(({ offset }) => offset));
    const check = (from) => {
      expect([...from].map(plain)).toEqual(all.map(plain));
      expect(scanAll(from, all[7].offset, all[50].offset)).toEqual(all.slice(7, 50).map(plain));
      expect(all.map(({ offset }) => plain(from.read(offset)))).toEqual(all.map(plain));
      const gaps = all.map(({ offset }) => offset + 1).filter((offset) => !offsets.has(offset));
      expect(gaps.filter((offset) => from.read(offset) !== undefined)).toEqual([]);
      const maxTimestamp = Math.max(...all.map(({ timestamp }) => timestamp));
      expect(from.summary).toMatchObject({ recordCount: all.length, maxTimestamp });
    };
    check(segment);
    await segment.close();
    check(await open(path, options));
  });

  test("cuts a torn tail, rebuilds a lost index, and appends again", async () => {
    const path = newPath();
    const segment = await open(path, { index });
    segment.append(records(0, 500));
    segment.flush();
    segment.release();
    appendFileSync(`${path}.store`, "torn");
    rmSync(`${path}.index`, { force: true });
    const reopened = await open(path, { index });
    expect(reopened.recovery).toEqual({ cutBytes: 4, rebuiltIndex: true });
    reopened.append(records(500, 510));
    expect(range(0, 510).map((at) => plain(reopened.read(at)))).toEqual(records(0, 510).map(plain));
  });

  test.each(COMPRESSIONS)("forgets what it discards, compression %s", async (compression) => {
    const segment = await open(newPath(), { index, compression });
    const [kept, dropped, next] = ["k", "d", "n"].map((letter) => letter.repeat(500));
    segment.append([record(0, kept)]);
    segment.flush();
    segment.append([record(1, dropped), record(2, dropped)]);
    expect(segment.read(1).value.toString()).toBe(dropped);
    segment.discard();
    expect(segment.summary).toMatchObject({ nextOffset: 1, recordCount: 1, maxTimestamp: 0 });
    await segment.sync();
    segment.append([record(1, next)]);
    expect([1, 0, 2].map((at) => segment.read(at)?.value.toString())).toEqual([
      next,
      kept,
      undefined,
    ]);
  });
});

test("knows when it is full, and never passes maxBytes", async () => {
  const path = newPath();
  const segment = await open(path, { maxBytes: 4096 });
  let count = 0;
  while (segment.append([record(count)])) count++;
  expect(segment.nextOffset).toBe(count);
  await segment.close();
  expect(statSync(`${path}.store`).size).toBe(segment.sizeBytes);
  expect(segment.sizeBytes).toBeGreaterThan(3900);
  expect(segment.sizeBytes).toBeLessThanOrEqual(4096);
});

test("an empty segment takes a batch of any size or reach, and is then full", async () => {
  const large = await open(newPath(), { maxBytes: 1024 });
  expect([large.append(records(0, 500)), large.append([record(500)])]).toEqual([true, false]);
  const wide = await open(newPath());
  const last = Number.MAX_SAFE_INTEGER - 1;
  expect(wide.append([record(0), record(last - 1)])).toBe(true);
  expect(wide.append([record(last)])).toBe(false);
  expect(plain(wide.read(last - 1))).toBe(plain(record(last - 1)));
});

test("says how far each promise reaches", async () => {
  const segment = await open(newPath(), { baseOffset: 10 });
  segment.append([record(10)]);
  await segment.sync();
  segment.append([record(11)]);
  segment.flush();
  segment.append([record(12)]);
  expect(segment).toMatchObject({ syncedOffset: 11, flushedOffset: 12, nextOffset: 13 });
});

test("compresses only what gets smaller", async () => {
  const sizeOf = async (value, compression) => {
    const segment = await open(newPath(), { compression });
    segment.append([record(0, value)]);
    segment.flush();
    return segment.sizeBytes - EMPTY_SEGMENT_BYTES;
  };
  expect(await sizeOf("a".repeat(5000), "deflate")).toBeLessThan(100);
  expect(await sizeOf(noise(5000), "deflate")).toBe(await sizeOf(noise(5000)));
});

test("searchTime starts at or just before the first record that is late enough", async () => {
  const segment = await open(newPath());
  const times = [5, 1, 9, 2, 9, 20, -3, 15];
  times.forEach((timestamp, offset) => {
    segment.append([{ offset, timestamp, value: "" }]);
    segment.flush();
  });
  expect([-9, 5, 6, 10, 20, 21].map((at) => segment.searchTime(at))).toEqual([0, 0, 2, 5, 5, 8]);
});

test("a tombstone keeps its age when it is copied", async () => {
  const [original, copy] = [await open(newPath()), await open(newPath())];
  original.append([{ offset: 0, timestamp: 1, key: "k", value: undefined }], 1234);
  copy.append(original.scan(0, 1, { isCopy: true }).records, 9999);
  expect(copy.scan(0, 1, { isCopy: true }).records[0].deletedAt).toBe(1234);
});

test("a reader follows the writer's flushes and writes nothing", async () => {
  const dir = tempDir();
  const writer = await open(join(dir, "a"), { index: memoryIndex() });
  const reader = SegmentReader.openReader(join(dir, "a"));
  writer.append(records(0, 300));
  writer.flush();
  writer.append(records(300, 301));
  const before = snapshot(dir);
  while (reader.refresh());
  expect(scanAll(reader)).toEqual(records(0, 300).map(plain));
  expect([reader.read(299)?.offset, reader.read(300)]).toEqual([299, undefined]);
  reader.release();
  expect(snapshot(dir)).toEqual(before);
});

test("examine gives the intact records, and the offsets that damage took", async () => {
  const path = newPath();
  const segment = await open(path);
  const ends = [0, 5, 10].map((from) => {
    segment.append(records(from, from + 5));
    segment.flush();
    return segment.sizeBytes;
  });
  await segment.close();
  flip(`${path}.store`, ends[0] + 50);
  const intact = [];
  const { damage, summary } = await examine(path, { onRecords: (some) => intact.push(...some) });
  expect(damage).toEqual([{ position: ends[0], endPosition: ends[1], lost: { from: 5, to: 10 } }]);
  expect(intact.map(plain)).toEqual([...records(0, 5), ...records(10, 15)].map(plain));
  expect(summary).toMatchObject({ nextOffset: 15, recordCount: 10 });
});

test("a store of other entries is refused, not cut", async () => {
  const dir = tempDir();
  const store = await Store.open(join(dir, "a.store"), { fs, bufferBytes: 0 });
  store.append(Buffer.from("no block"));
  store.release();
  const before = snapshot(dir);
  await expect(open(join(dir, "a"))).rejects.toEqual(logError("LOG_CORRUPT", /not a block/));
  expect(snapshot(dir)).toEqual(before);
});

describe("wrong calls", () => {
  test.each([
    [null],
    [{ baseOffset: -1 }],
    [{ baseOffset: 0.5 }],
    [{ maxBytes: 0 }],
    [{ maxBytes: 2 ** 31 }],
    [{ bufferBytes: -1 }],
    [{ compression: "gzip" }],
    [{ index: "mmap" }],
    [{ maxbytes: 1 }],
  ])("the options %j make no file", async (options) => {
    const dir = tempDir();
    for (const start of [Segment.open, Segment.create]) {
      await expect(start(join(dir, "a"), options)).rejects.toEqual(
        logError("LOG_INVALID_ARGUMENT"),
      );
    }
    expect(snapshot(dir)).toEqual({});
  });

  test.each([undefined, ""])("the path %j reaches no file", async (path) => {
    const none = { ...fs, open: () => expect.unreachable() };
    await expect(Segment.open(path, { fs: none })).rejects.toEqual(
      logError("LOG_INVALID_ARGUMENT"),
    );
  });

  const after = (bad) => ["append", [[record(1), { ...record(2), ...bad }]]];
  test.each([
    ["append", [undefined]],
    ["append", [[record(1), null]]],
    ["append", [[record(0)]]],
    ["append", [[record(1)], Number.NaN]],
    ...[1, 2.5, Number.NaN, "2", Number.MAX_SAFE_INTEGER].map((offset) => after({ offset })),
    ...[undefined, 0.5, 2 ** 53].map((timestamp) => after({ timestamp })),
    after({ value: 7 }),
    after({ key: null }),
    ["read", [0.5]],
    ["read", ["0"]],
    ["scan", [Number.NaN, 1]],
    ["scan", [0.5, 1]],
    ["scan", [0]],
  ])("%s(%j) is refused and changes nothing", async (call, args) => {
    const segment = await open(newPath());
    segment.append([record(0)]);
    expect(() => segment[call](...args)).toThrow(logError("LOG_INVALID_ARGUMENT"));
    expect(scanAll(segment)).toEqual([plain(record(0))]);
  });

  test("a batch over 1 GiB is refused before it is copied", async () => {
    const segment = await open(newPath());
    const value = new Uint8Array(1 << 20);
    const batch = range(0, 1024).map((offset) => record(offset, value));
    expect(() => segment.append(batch)).toThrow(logError("LOG_TOO_LARGE"));
    expect(segment.sizeBytes).toBe(EMPTY_SEGMENT_BYTES);
  });

  test.each([
    ["append", [[record(5)]]],
    ["append", [[]]],
    ["read", [1]],
    ["read", [99]],
    ["scan", [1, 2]],
    ["searchTime", [1]],
    ["prepare", [1]],
    ["flush", []],
    ["discard", []],
    ["sync", []],
    ["mark", []],
    ["refresh", []],
  ])("%s(%j) after close is LOG_CLOSED, and opens nothing", async (call, args) => {
    const path = newPath();
    const segment = await open(path);
    segment.append(records(0, 5));
    await segment.close();
    await segment.close();
    await expect(async () => segment[call](...args)).rejects.toEqual(logError("LOG_CLOSED"));
    if (canSeeHeldFiles) expect(heldFiles(path)).toEqual({ mapped: [], open: [] });
  });
});

describe("the shortcuts", () => {
  test("a plain batch reads back like the same records", async () => {
    const values = range(0, 70_000).map((n) => (n % 1000 === 0 ? "é".repeat(n / 10) : ""));
    const segment = await open(newPath(), { baseOffset: 5 });
    expect(segment.append({ offset: 7, timestamp: -3, values })).toBe(true);
    const expected = values.map((value, at) => plain({ offset: 7 + at, timestamp: -3, value }));
    expect([...segment].map(plain)).toEqual(expected);
    expect(segment.summary).toMatchObject({ nextOffset: 70_007, recordCount: 70_000 });
  });

  test.each([{ maxBytes: 2000 }, { bufferBytes: 2000 }])(
    "tryAppend stays within %o, and adds nothing when it declines",
    async (options) => {
      const segment = await open(newPath(), options);
      segment.append([record(0)]);
      while (segment.tryAppend(record(segment.nextOffset), 1));
      expect(segment.nextOffset).toBeGreaterThan(10);
      expect(segment.bufferedBytes).toBeLessThanOrEqual(2000);
      expect([...segment].map(plain)).toEqual(records(0, segment.nextOffset).map(plain));
    },
  );

  test.each([{ offset: 0 }, { offset: 2 }, { timestamp: 0.5 }, { value: 7 }, { key: null }])(
    "tryAppend declines a record with %o",
    async (change) => {
      const segment = await open(newPath());
      segment.append([record(0)]);
      expect(segment.tryAppend({ ...record(1), ...change }, 1)).toBe(false);
      expect(segment.tryAppend(record(1), 1)).toBe(true);
    },
  );
});

describe("text, which is measured only by being written", () => {
  /** Each is near a size at which its length takes one more byte, in characters or in bytes. */
  const texts = ["a", "é", "€", "😀", "\ud800"].flatMap((unit) =>
    [0, 1, 24, 25, 31, 32, 42, 43, 63, 64, 127, 128, 4096, 5461, 5462, 8192, 16_384].flatMap(
      (count) => [unit.repeat(count), `${"a".repeat(count)}${unit}`],
    ),
  );

  test("comes back as its UTF-8, as a key or a value, alone or in a batch", async () => {
    const segment = await open(newPath());
    const keyed = (from) => texts.map((text, at) => ({ ...record(from + at, text), key: text }));
    const unkeyed = texts.map((value, offset) => ({ offset, timestamp: 0, value }));
    const [together, apart] = [keyed(texts.length), keyed(2 * texts.length)];
    segment.append({ offset: 0, timestamp: 0, values: texts });
    segment.append(together);
    for (const one of apart) segment.append([one]);
    expect(scanAll(segment)).toEqual([...unkeyed, ...together, ...apart].map(plain));
  });

  test.each(["a", "€"])("of %s fills a segment as the same bytes would", async (unit) => {
    const fill = async (value) => {
      const segment = await open(newPath(), { maxBytes: 20_000 });
      while (segment.append([record(segment.nextOffset, value)]));
      expect(segment.sizeBytes).toBeLessThanOrEqual(20_000);
      return segment.nextOffset;
    };
    const text = unit.repeat(2500);
    expect(await fill(text)).toBe(await fill(Buffer.from(text)));
  });
});
