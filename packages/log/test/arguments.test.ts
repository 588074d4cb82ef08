import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Log, LogError, mmapIndex, utf8 } from "@log/log";
import { expect, test } from "vitest";
import {
  collect,
  expectError,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  snapshot,
  tempDir,
} from "./support/logs.js";

const INVALID = "LOG_INVALID_ARGUMENT";
const NOT_OFFSETS = [-1, 1.5, Number.NaN, Number.POSITIVE_INFINITY, 2 ** 53, "1", 1n, null, {}];

test.each([
  [{ durabilty: "fsync" }, /Unknown option "durabilty"/],
  [{ durability: "sync" }, /durability .* "sync"/],
  [{ syncIntervalMs: -1 }, /syncIntervalMs/],
  [{ syncIntervalMs: 2 ** 31 }, /syncIntervalMs/],
  [{ bufferBytes: "64" }, /bufferBytes/],
  [{ segmentBytes: 1023 }, /segmentBytes .* 1024/],
  [{ segmentBytes: 2 ** 40 }, /segmentBytes/],
  [{ maxRecordBytes: Number.NaN }, /maxRecordBytes/],
  [{ maxOpenSegments: 0 }, /maxOpenSegments/],
  [{ initialOffset: 0.5 }, /initialOffset/],
  [{ id: "a/b" }, /id must/],
  [{ index: mmapIndex }, /index .* a function/],
  [{ codec: utf8 }, /codec .* a function/],
  [{ codec: { encode() {} } }, /codec/],
  [{ compression: "gzip" }, /compression/],
  [{ retention: 1000 }, /retention/],
  [{ retention: { maxAge: 1000 } }, /Unknown option "maxAge"/],
  [{ retention: { maxBytes: 0 } }, /retention.maxBytes/],
  [{ retention: { maxAgeMs: -1 } }, /retention.maxAgeMs/],
  [{ retention: { keepUnconsumed: 1 } }, /keepUnconsumed/],
  [{ readOnly: "false" }, /readOnly/],
  [{ fs: {} }, /fs must/],
  [{ onError: true }, /onError/],
  [null, /options/],
  ["fsync", /options/],
])("open refuses %o and makes nothing", async (options, message) => {
  const dir = join(tempDir(), "log");
  await expectError(Log.open(dir, options), INVALID, message);
  expect(existsSync(dir)).toBe(false);
});

test("open refuses what is not the path of a directory", async () => {
  for (const dir of [undefined, "", 5, "a\0b"]) await expectError(Log.open(dir), INVALID, /path/);
  const file = join(tempDir(), "file");
  writeFileSync(file, "mine");
  await expectError(Log.open(file), INVALID, /is a file/);
  await expectError(Log.open(file, { readOnly: true }), INVALID, /is a file/);
  await expectError(Log.open(join(file, "below")), INVALID, /is a file/);
  expect(readFileSync(file, "utf8")).toBe("mine");
});

test("an id names a new log, and guards an existing one", async () => {
  const { dir, log } = await newLog({ id: "orders-1" });
  await log.close();
  await expectError(Log.open(dir, { id: "other" }), "LOG_CONFLICT", /orders-1/);
  await expectError(Log.open(dir, { id: "other", readOnly: true }), "LOG_CONFLICT");
  expect((await openLog(dir)).id).toBe("orders-1");
});

/** Checks that each call is refused with its message, and that the log is then as it was. */
async function expectRefused(callsOn) {
  const { dir, log } = await newLog({ syncIntervalMs: NEVER_MS });
  await fill(log, 3);
  const consumer = await log.consumer("c");
  const before = snapshot(dir);
  for (const [call, message] of callsOn(log, consumer)) await expectError(call, INVALID, message);
  await log.flush();
  expect(snapshot(dir)).toEqual(before);
  expect(await log.append("next")).toBe(3);
}

test.each(NOT_OFFSETS)("%o is no offset for any method", (offset) =>
  expectRefused((log, consumer) => [
    [() => log.read(offset), /offset/],
    [() => log.readSync(offset), /offset/],
    [() => log.truncateBefore(offset), /offset/],
    [() => consumer.commit(offset), /offset/],
    [() => collect(log.records({ from: offset })), /from/],
    [() => collect(log.batches({ to: offset })), /to must/],
    [() => log.append("v", { expectedOffset: offset }), /expectedOffset/],
    [() => log.appendBatch(["v"], { expectedOffset: offset }), /expectedOffset/],
    [() => log.appendRecords([{ value: "v", offset }]), /offset/],
  ]),
);

test("wrong values, keys and timestamps are refused, with their whole batch", () =>
  expectRefused((log) => [
    ...[5, null, {}, [1], new Uint16Array(1), new ArrayBuffer(1)].flatMap((wrong) => [
      [() => log.append(wrong), /A value must/],
      [() => log.appendBatch(["good", wrong]), /A value must/],
      [() => log.append("v", { key: wrong }), /A key must/],
      [() => log.appendRecords([{ value: "good" }, { value: "v", key: wrong }]), /A key must/],
    ]),
    ...[1.5, Number.NaN, "1", new Date(0)].map((timestamp) => [
      () => log.append("v", { timestamp }),
      /timestamp/,
    ]),
    [() => log.append(undefined), /needs a key/],
    [() => log.appendBatch(new Array(2)), /needs a key/],
    [() => log.appendBatch("abc"), /array/],
    [() => log.appendRecords({ value: "v" }), /array/],
    [() => log.appendRecords(["v"]), /record/],
    [() => log.appendRecords(new Array(1)), /record/],
  ]));

test("unknown and ill-typed options are refused by every method", () =>
  expectRefused((log, consumer) => [
    [() => log.append("v", { kye: "k" }), /"kye"/],
    [() => log.append("v", "key"), /options/],
    [() => log.appendBatch(["v"], { timestamp: 1 }), /"timestamp"/],
    [() => log.appendRecords([{ value: "v" }], { key: "k" }), /"key"/],
    [() => log.appendRecords([{ value: "v", time: 1 }]), /"time"/],
    [() => collect(log.records({ start: 1 })), /"start"/],
    [() => collect(log.records(1)), /options/],
    [() => collect(consumer.records({ folow: true })), /"folow"/],
    [() => collect(log.records({ follow: 1 })), /follow/],
    [() => collect(log.records({ signal: new AbortController() })), /signal/],
    [() => collect(log.records({ follow: true, reverse: true })), /reverse/],
    [() => collect(log.records({ from: 2, to: 1, reverse: true })), /lower offset/],
    [() => log.offsetAt(Number.NaN), /time/],
    [() => log.offsetAt("2020-01-01"), /time/],
    [() => log.compact({ grace: 1 }), /"grace"/],
    [() => log.compact({ memoryBytes: 1 }), /memoryBytes/],
    [() => log.compact({ tombstoneGraceMs: -1 }), /tombstoneGraceMs/],
    [() => log.compact({ onProgress: 1 }), /onProgress/],
    [() => log.backup(), /path/],
    [() => log.backup(tempDir(), { force: true }), /"force"/],
    [() => log.consumer(), /name/],
    [() => log.deleteConsumer(5), /name/],
  ]));

test("a caller's text is short and free of control characters in a message", async () => {
  const option = `\u001b[2J\u009b\n${"x".repeat(10_000)}`;
  const { message } = await expectError(Log.open(tempDir(), { [option]: 1 }), INVALID);
  expect(message).not.toMatch(/\p{Cc}/u);
  expect(message.length).toBeLessThan(400);
});

test("the built classes have their own names, which users see in errors", () => {
  expect([Log.name, LogError.name]).toEqual(["Log", "LogError"]);
});
