import { json, utf8 } from "@log/log";
import { expect, test, vi } from "vitest";
import { collect, expectError, newLog, openLog, range } from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const valuesOf = async (records) => (await collect(records)).map(({ value }) => value);

test("utf8 takes and gives strings, and keys stay bytes", async () => {
  const { log } = await newLog({ codec: utf8() });
  await log.appendBatch(["", "\uFEFFü🌍\0"]);
  await log.append("v", { key: "k" });
  expect(await valuesOf(log.records())).toEqual(["", "\uFEFFü🌍\0", "v"]);
  expect(log.readSync(2)).toMatchObject({ key: Buffer.from("k"), value: "v" });
  await expectError(log.append(Buffer.from("x")), "LOG_INVALID_ARGUMENT", /takes strings/);
});

test("json gives back each kind of value, as it was at the call", async () => {
  const { log } = await newLog({ codec: json() });
  const values = [null, 0, false, "", [1, [2]], { user: { name: "é" } }];
  const input = structuredClone(values);
  const append = log.appendBatch(input);
  input[5].user.name = "changed";
  await append;
  expect(await valuesOf(log.records())).toEqual(values);
  expect((await log.read(5)).value).toEqual(values[5]);
});

test("json refuses what has no JSON form, and stores none of its batch", async () => {
  const { log } = await newLog({ codec: json() });
  const cycle = {};
  cycle.self = cycle;
  for (const value of [cycle, 1n, () => {}, Symbol("s")]) {
    await expectError(log.appendBatch([1, value]), "LOG_INVALID_ARGUMENT", /JSON form/);
  }
  expect(await log.append(1)).toBe(0);
});

test("a record that does not decode is named, after those before it are given", async () => {
  const { dir, log } = await newLog();
  await log.appendBatch(["1", "2", "\u001b[31m{", "4"]);
  const reader = await openLog(dir, { readOnly: true, codec: json() });
  const seen = [];
  const readAll = async () => {
    for await (const { value } of reader.records()) seen.push(value);
  };
  const error = await expectError(readAll, "LOG_INVALID_ARGUMENT", /offset 2/);
  expect(error.message).not.toContain("\u001b");
  expect(seen).toEqual([1, 2]);
  expect(await valuesOf(reader.records({ from: 3 }))).toEqual([4]);
});

test("a codec never sees a tombstone, and compaction never calls it", async () => {
  const codec = { encode: vi.fn(), decode: vi.fn() };
  const { log } = await newLog({ codec });
  await log.append(undefined, { key: "k" });
  expect(await valuesOf(log.records())).toEqual([undefined]);
  expect((await log.read(0)).value).toBeUndefined();
  expect(codec.encode).not.toHaveBeenCalled();

  codec.encode.mockReturnValue("v");
  await log.append("anything", { key: "k" });
  expect((await log.compact()).removedRecords).toBe(1);
  expect(codec.decode).not.toHaveBeenCalled();
});

test("a codec may use the same memory for every value", async () => {
  const scratch = Buffer.alloc(100);
  const codec = { encode: (number) => scratch.fill(number), decode: (bytes) => bytes[99] };
  const { log } = await newLog({ codec, segmentBytes: 1024, fs: quickFs() });
  await Promise.all([log.appendBatch(range(0, 10)), ...range(10, 40).map((n) => log.append(n))]);
  expect(await valuesOf(log.records())).toEqual(range(0, 40));
});

test("a codec's own errors pass through, and its output is checked", async () => {
  const failure = new RangeError("mine");
  const refuse = () => {
    throw failure;
  };
  const codec = { encode: (value) => (value === "bad" ? refuse() : value), decode: refuse };
  const { log } = await newLog({ codec, maxRecordBytes: 4 });
  await expect(log.append("bad")).rejects.toBe(failure);
  await expectError(log.append(5), "LOG_INVALID_ARGUMENT", /codec must encode/);
  await expectError(log.append("12345"), "LOG_TOO_LARGE");
  expect(await log.append("good")).toBe(0);
  await expect(log.read(0)).rejects.toBe(failure);
});

test("rawBatches gives the stored bytes, whatever the codec", async () => {
  const { log } = await newLog({ codec: json() });
  await log.appendRecords([{ value: 0 }, { value: { a: 1 } }, { key: "k", value: undefined }]);
  const records = (await collect(log.rawBatches({ from: 1 }))).flat();
  expect(await valuesOf(records)).toEqual([Buffer.from('{"a":1}'), undefined]);
});

test.each([undefined, "deflate"])(
  "text reads as its bytes would, compression %s",
  async (compression) => {
    const { dir, log } = await newLog({ compression, fs: quickFs() });
    const texts = range(0, 40).map((at) => "aé🌍".repeat(at));
    const broken = Buffer.from([0x61, 0xff, 0xc3]);
    await log.appendBatch([...texts, broken, "ü".repeat(40_000)]);
    await log.append(undefined, { key: "k" });
    await log.append("v", { key: "ké", headers: { a: "b" } });
    const expected = (await collect(log.records())).map((one) => ({
      ...one,
      value: one.value?.toString(),
    }));
    const reader = await openLog(dir, { readOnly: true, codec: utf8() });
    expect(await collect(reader.records())).toStrictEqual(expected);
    expect(await collect(reader.records({ reverse: true }))).toStrictEqual(expected.reverse());
  },
);

test("a codec that is built on json() is still given bytes", async () => {
  const decode = (bytes) => [Buffer.isBuffer(bytes), json().decode(bytes)];
  const { log } = await newLog({ codec: { ...json(), decode }, fs: quickFs() });
  await log.appendBatch([1, 2]);
  expect(await valuesOf(log.records())).toEqual([
    [true, 1],
    [true, 2],
  ]);
});
