import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { json, repair, verify } from "@log/log";
import { RecordCodec } from "@log/log/backend";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  isPending,
  newLog,
  openLog,
  range,
  SEED,
  tempDir,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const AWKWARD = Object.fromEntries([
  ["__proto__", "a"],
  ["constructor", "b"],
  ["toJSON", "c"],
  ["", ""],
  ["line\r\nbreak", "\u0000\n\u2028"],
  ["\ud800", "half of \udfff"],
  ['"', "\\"],
]);

const formatOf = (dir) => Number(readFileSync(join(dir, "log.manifest"), "utf8").split(" ")[2]);
const entriesOf = (records) => records.map(({ headers }) => headers && Object.entries(headers));

test.each([undefined, "deflate"])(
  `any strings come back, compression %s (seed ${SEED})`,
  async (compression) => {
    const { log } = await newLog({ compression, segmentBytes: 4096, fs: quickFs() });
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom(...Object.keys(AWKWARD)));
    const given = fc.sample(fc.array(fc.tuple(text, text), { maxLength: 4 }), { seed: SEED });
    const inputs = [AWKWARD, ...given.map(Object.fromEntries)].map((headers) => ({ headers }));
    await Promise.all(inputs.map((options) => log.append("value", options)));
    const expected = entriesOf(inputs).map((entries) => (entries.length > 0 ? entries : undefined));
    expect(entriesOf(await collect(log.records()))).toEqual(expected);
    expect(entriesOf(inputs.map((_, offset) => log.readSync(offset)))).toEqual(expected);
    expect(Object.getPrototypeOf(log.readSync(0).headers)).toBe(Object.prototype);
  },
);

test("every way to append takes them, and a record without has no such property", async () => {
  const { log } = await newLog({ codec: json() });
  const headers = { type: "made" };
  await log.append(undefined, { key: "k", headers });
  await log.appendBatch([1, 2], { headers });
  await log.appendRecords([{ value: 3, headers }, { value: 4 }, { value: 5, headers: {} }]);
  for (const records of [await collect(log.records()), range(0, 6).map((n) => log.readSync(n))]) {
    expect(records.map((one) => one.headers?.type)).toEqual([
      ...Array(4).fill("made"),
      undefined,
      undefined,
    ]);
    expect(records.map((one) => "headers" in one)).toEqual([true, true, true, true, false, false]);
  }
  expect((await log.latest("k")).headers).toEqual(headers);
});

test("they are copied at the call", async () => {
  const { log } = await newLog();
  const headers = { n: "1" };
  const appended = log.append("value", { headers });
  headers.n = "2";
  expect(log.readSync(await appended).headers).toEqual({ n: "1" });
});

test("what is not an object of strings is refused, and nothing changes", async () => {
  const { dir, log } = await newLog();
  for (const headers of [null, "a", ["a"], new Map([["a", "b"]]), new Headers({ a: "b" })]) {
    await expectError(log.append("v", { headers }), "LOG_INVALID_ARGUMENT", /plain object/);
  }
  for (const value of [1, undefined, null, Buffer.from("a")]) {
    const inputs = [{ value: "v" }, { value: "v", headers: { count: value } }];
    await expectError(
      log.appendRecords(inputs),
      "LOG_INVALID_ARGUMENT",
      /"count" must be a string/,
    );
  }
  expect([log.nextOffset, formatOf(dir)]).toEqual([0, 1]);
});

test("they have a limit, and count towards maxRecordBytes", async () => {
  const { log } = await newLog({ maxRecordBytes: 70_000 });
  const headers = { é: "\n".repeat(65_534) };
  await expectError(log.append("", { headers: { ...headers, a: "" } }), "LOG_TOO_LARGE", /65536/);
  await expectError(log.append("v".repeat(4465), { headers }), "LOG_TOO_LARGE", /70001/);
  expect(log.readSync(await log.append("v".repeat(4464), { headers })).headers).toEqual(headers);
});

test("they survive compaction, a backup, and the repair of a lost manifest", async () => {
  const { dir, log } = await newLog({ segmentBytes: 1024, fs: quickFs() });
  for (const n of range(0, 60)) await log.append("v", { key: `${n % 20}`, headers: AWKWARD });
  await log.compact();
  const copy = join(tempDir(), "copy");
  await log.backup(copy);
  for (const { sizeBytes } of (await log.stats()).segments) expect(sizeBytes).toBeLessThan(1025);
  await log.close();
  rmSync(join(dir, "log.manifest"));
  await repair(dir);
  for (const path of [dir, copy]) {
    const records = await collect((await openLog(path)).records());
    expect(entriesOf(records)).toEqual(Array(20).fill(Object.entries(AWKWARD)));
    expect([formatOf(path), (await verify(path)).ok]).toEqual([2, true]);
  }
});

test("a back end that does not ask for headers is not given any to drop", () => {
  const codec = new RecordCodec({});
  expect(() => codec.one("v", { headers: { a: "b" } }, 0)).toThrow(/Unknown option "headers"/);
  expect(() => codec.records([{ value: "v", headers: {} }], undefined, 0)).toThrow(/Unknown/);
});

describe.each(DURABILITIES)("the change to format 2, at %s", (durability) => {
  test("is not made for what format 1 can hold", async () => {
    const { dir, log } = await newLog({ durability, keyIndex: true, fs: quickFs() });
    await log.appendBatch(["a"], { key: "k", headers: {}, expectedKeyOffset: null });
    await expectError(log.append("b", { headers: { a: "b" }, expectedOffset: 0 }), "LOG_CONFLICT");
    await log.compact();
    await log.close();
    expect(formatOf(dir)).toBe(1);
  });

  test("is on disk before the record is written, and keeps the order of calls", async () => {
    const spy = spyFs();
    const { dir, log } = await newLog({ durability, fs: spy.fs });
    const { reached, release } = spy.hold("syncDirectory", /./);
    const calls = [log.append("before"), log.append("new", { headers: { a: "b" } })];
    await reached;
    calls.push(log.append("after", { producer: { id: "p", sequence: 0 } }));
    expect(await calls[0]).toBe(0);
    expect(await isPending(Promise.race([calls[1], log.flush()]))).toBe(true);
    expect(readFileSync(join(dir, `${"0".repeat(20)}.store`), "latin1")).not.toContain("new");
    release();
    expect(await Promise.all(calls)).toEqual([0, 1, 2]);
    expect(readFileSync(join(dir, "log.manifest"), "utf8")).toMatch(/^@log manifest 2.*producers/s);
  });

  test("fails the append if the disk is full, and is tried again with the next", async () => {
    const spy = spyFs();
    const { dir, log } = await newLog({ durability, fs: spy.fs });
    const heal = spy.fail("write", "ENOSPC", /manifest/);
    await expectError(log.append("a", { headers: { a: "b" } }), "LOG_IO");
    expect([await log.append("plain"), formatOf(dir)]).toEqual([0, 1]);
    heal();
    expect([await log.append("a", { headers: { a: "b" } }), formatOf(dir)]).toEqual([1, 2]);
  });
});
