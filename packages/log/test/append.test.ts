import { join } from "node:path";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  expectFilled,
  fill,
  newLog,
  offsetsOf,
  openLog,
  range,
  storesIn,
  tempDir,
  textAt,
  textsOf,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

test("a new log is empty, and its directory is made with its parents", async () => {
  const log = await openLog(join(tempDir(), "a", "b"));
  expect([log.firstOffset, log.nextOffset, log.durableOffset]).toEqual([0, 0, 0]);
  expect(await collect(log.records())).toEqual([]);
  await expectError(log.read(0), "LOG_OUT_OF_RANGE", /Offset 0/);
});

test("a record has its offset, the time of the append, no key and a Buffer", async () => {
  const { log } = await newLog();
  const beforeMs = Date.now();
  expect(await log.append("héllo 🌍")).toBe(0);
  const record = await log.read(0);
  expect(record).toStrictEqual({
    offset: 0,
    timestamp: expect.any(Number),
    key: undefined,
    value: Buffer.from("héllo 🌍"),
  });
  expect(record.timestamp).toBeGreaterThanOrEqual(beforeMs);
  expect(record.timestamp).toBeLessThanOrEqual(Date.now());
  expect(log.readSync(0)).toStrictEqual(record);
});

test("keys, timestamps, empty values and tombstones come back as they went in", async () => {
  const { dir, log } = await newLog();
  const bytes = Uint8Array.from(range(0, 256));
  const inputs = [
    { value: bytes.subarray(3, 200), key: bytes.subarray(250), timestamp: 0 },
    { value: "", key: undefined, timestamp: -1 },
    { value: new Uint8Array(0), key: "", timestamp: Number.MAX_SAFE_INTEGER },
    { value: undefined, key: "ключ", timestamp: Number.MIN_SAFE_INTEGER },
    { value: undefined, key: "", timestamp: 1_700_000_000_000 },
  ];
  await log.appendRecords(inputs);
  for (const { value, ...options } of inputs) await log.append(value, options);
  const asBuffer = (input) => (input === undefined ? undefined : Buffer.from(input));
  const expected = [...inputs, ...inputs].map(({ key, value, timestamp }, offset) => {
    return { offset, timestamp, key: asBuffer(key), value: asBuffer(value) };
  });

  expect(await collect(log.records())).toStrictEqual(expected);
  await log.close();
  const reopened = await openLog(dir);
  expect(expected.map(({ offset }) => reopened.readSync(offset))).toStrictEqual(expected);
});

describe.each(DURABILITIES)("at %s", (durability) => {
  test("offsets follow the order of the calls, across rolls", async () => {
    const { dir, log } = await newLog({ durability, segmentBytes: 1024, fs: quickFs() });
    const firsts = range(0, 20).flatMap((round) => [round * 5, round * 5 + 1, round * 5 + 3]);
    const appends = firsts.map((at) => {
      if (at % 5 === 0) return log.append(textAt(at));
      const values = [textAt(at), textAt(at + 1)];
      if (at % 5 === 1) return log.appendBatch(values);
      return log.appendRecords(values.map((value) => ({ value })));
    });
    expect(await Promise.all(appends)).toEqual(firsts);
    expect(storesIn(dir).length).toBeGreaterThan(10);
    await expectFilled(log, range(0, 100));
  });

  test("input is copied before the call returns, even when it must wait for a roll", async () => {
    const { log } = await newLog({ durability, segmentBytes: 1024, fs: quickFs() });
    const [value, key] = [Buffer.alloc(100), Buffer.alloc(1)];
    const appends = range(0, 60).map((offset) => {
      value.write(textAt(offset));
      key[0] = offset;
      if (offset % 2 === 0) return log.append(value, { key });
      const inputs = [{ value, key }];
      const append = log.appendRecords(inputs);
      inputs.length = 0;
      return append;
    });
    value.fill(0);
    await Promise.all(appends);
    await expectFilled(log, range(0, 60));
    expect((await collect(log.records())).map((record) => record.key[0])).toEqual(range(0, 60));
  });

  test("of appends that expect the same offset, only the first lands", async () => {
    const { log } = await newLog({ durability });
    const won = log.append("first", { expectedOffset: 0 });
    await Promise.all([
      expectError(log.append("x", { expectedOffset: 0 }), "LOG_CONFLICT", /Expected offset 0/),
      expectError(log.appendBatch(["x"], { expectedOffset: 2 }), "LOG_CONFLICT"),
      expectError(log.appendRecords([{ value: "x" }], { expectedOffset: 0 }), "LOG_CONFLICT"),
      log.appendBatch(["second"], { expectedOffset: 1 }),
      won,
    ]);
    expect(await textsOf(log.records())).toEqual(["first", "second"]);
  });

  test("writers that try again after a conflict all get through", async () => {
    const { log } = await newLog({ durability, segmentBytes: 1024, fs: quickFs() });
    async function appendAtEnd() {
      // Each conflict means that another writer got through, and there are 20.
      for (let attempt = 0; attempt < 40; attempt++) {
        const expectedOffset = log.nextOffset;
        const outcome = await log
          .append(textAt(expectedOffset), { expectedOffset })
          .catch((e) => e);
        if (outcome.code !== "LOG_CONFLICT") return outcome;
      }
      return "starved";
    }
    const offsets = await Promise.all(range(0, 20).map(appendAtEnd));
    expect(offsets.toSorted((a, b) => a - b)).toEqual(range(0, 20));
  });
});

test("an empty batch adds nothing and gives the next offset", async () => {
  const { log } = await newLog();
  await fill(log, 2);
  expect([await log.appendBatch([]), await log.appendRecords([])]).toEqual([2, 2]);
  await expectError(log.appendBatch([], { expectedOffset: 1 }), "LOG_CONFLICT");
  expect(log.nextOffset).toBe(2);
});

test("a batch larger than a segment gets one to itself", async () => {
  const { log } = await newLog({ segmentBytes: 1024 });
  await fill(log, 1);
  await log.appendBatch(range(1, 51).map(textAt));
  await fill(log, 1);
  const { segments } = await log.stats();
  expect(segments.map(({ recordCount }) => recordCount)).toEqual([1, 50, 1]);
  await expectFilled(log, range(0, 52));
});

test("segments stay within segmentBytes, and are named by their base offsets", async () => {
  const { dir, log } = await newLog({ segmentBytes: 1024, fs: quickFs() });
  await fill(log, 50);
  const { segments } = await log.stats();
  expect(Math.max(...segments.map(({ sizeBytes }) => sizeBytes))).toBeLessThanOrEqual(1024);
  const names = segments.map(({ baseOffset }) => `${`${baseOffset}`.padStart(20, "0")}.store`);
  expect(storesIn(dir)).toEqual(names);
});

test("maxRecordBytes counts the bytes of key and value, and limits appends only", async () => {
  const { dir, log } = await newLog({ maxRecordBytes: 10 });
  await log.append("12345", { key: "67890" });
  await expectError(log.append("12345", { key: "678901" }), "LOG_TOO_LARGE", /11 bytes/);
  await expectError(log.append("€€€€"), "LOG_TOO_LARGE", /maxRecordBytes/);
  await expectError(log.appendBatch(["fits", Buffer.alloc(11)]), "LOG_TOO_LARGE");
  await log.close();
  expect(await textsOf((await openLog(dir, { maxRecordBytes: 1 })).records())).toEqual(["12345"]);
});

test("the default limit is 16 MiB", async () => {
  const { log } = await newLog({ fs: quickFs() });
  const value = Buffer.alloc(16 * 1024 * 1024 + 1, "0123456");
  await expectError(log.append(value), "LOG_TOO_LARGE");
  await log.append(value.subarray(1));
  expect((await log.read(0)).value.equals(value.subarray(1))).toBe(true);
});

test("an explicit offset may skip ahead, never back", async () => {
  const { log } = await newLog();
  const at = (offset) => ({ value: "v", offset });
  expect(await log.appendRecords([at(5), at(undefined), at(10)])).toBe(5);
  await expectError(log.appendRecords([at(10)]), "LOG_CONFLICT", /Offset 10/);
  await expectError(log.appendRecords([at(20), at(19)]), "LOG_INVALID_ARGUMENT", /ascend/);
  expect(await log.append("v")).toBe(11);
  expect(await offsetsOf(log.records())).toEqual([5, 6, 10, 11]);
  await expectError(log.read(0), "LOG_COMPACTED");
  await expectError(log.read(7), "LOG_COMPACTED", /Offset 7/);
});

test("a compacted log is copied exactly through appendRecords", async () => {
  const { log: source } = await newLog();
  await fill(source, 30, (offset) => (offset % 4 === 0 ? undefined : `key ${offset % 3}`));
  await source.append(undefined, { key: "key 0" });
  await source.compact();
  const { log: copy } = await newLog();
  for await (const batch of source.batches()) await copy.appendRecords(batch);
  expect(await collect(copy.records())).toEqual(await collect(source.records()));
  expect(copy.nextOffset).toBe(31);
});
