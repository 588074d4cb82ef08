import { cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { repair } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  fill,
  isPending,
  NEVER_MS,
  newLog,
  openLog,
  range,
  storesIn,
  tempDir,
  textsOf,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const by = (id, sequence, more) => ({ producer: { id, sequence }, ...more });

describe.each(DURABILITIES)("at %s", (durability) => {
  test("a repeat stores nothing, and resolves to the first call's offset", async () => {
    const { log } = await newLog({ durability, keyIndex: true, fs: quickFs() });
    const calls = () => [
      log.append("a", by("p", 0, { expectedOffset: 0 })),
      log.appendBatch(["b", "c"], by("p", 1)),
      log.appendRecords([{ value: "d", offset: 7, key: "k", expectedKeyOffset: null }], by("p", 2)),
      log.append("e", by("__proto__", 0)),
    ];
    expect(await Promise.all([...calls(), ...calls()])).toEqual([0, 1, 7, 8, 0, 1, 7, 8]);
    expect(await Promise.all(calls())).toEqual([0, 1, 7, 8]);
    expect(await textsOf(log.records())).toEqual(["a", "b", "c", "d", "e"]);
    expect(Object.keys(log.readSync(0))).toEqual(["offset", "timestamp", "key", "value"]);
    expect((await collect(log.records())).some((record) => "producer" in record)).toBe(false);
  });

  test("a gap is refused, and a refused call uses up no sequence", async () => {
    const { log } = await newLog({ durability, fs: quickFs() });
    await expectError(log.append("v", by("p", 1)), "LOG_CONFLICT", /does not know it.*next is 0/);
    await expectError(log.append("v", by("p", 0, { expectedOffset: 3 })), "LOG_CONFLICT");
    expect(await log.append("v", by("p", 0))).toBe(0);
    await expectError(log.append("v", by("p", 2)), "LOG_CONFLICT", /skips ahead: its next is 1/);
    expect(await log.append("v", by("p", 1))).toBe(1);
  });
});

test("a repeat is not answered before its first call is on disk", async () => {
  const spy = spyFs();
  const { log } = await newLog({ durability: "fsync", fs: spy.fs });
  await log.append("a", by("p", 0));
  const { reached, release } = spy.hold("sync");
  const first = log.append("b", by("p", 1));
  await reached;
  const repeat = log.append("b", by("p", 1));
  expect(await log.append("a", by("p", 0))).toBe(0);
  expect(await isPending(repeat)).toBe(true);
  release();
  expect(await Promise.all([first, repeat])).toEqual([1, 1]);
});

test("a repeat fails with its first call, and the next try is stored", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs });
  await log.append("a", by("p", 0));
  const heal = spy.fail("write", "ENOSPC");
  const calls = [1, 1, 2].map((sequence) => log.append("b", by("p", sequence)));
  await Promise.all(calls.map((call) => expectError(call, "LOG_IO")));
  heal();
  await log.append("other");
  expect(await log.append("b", by("p", 1))).toBe(2);
});

test("a repeat does not fail with a later call", async () => {
  const spy = spyFs();
  const { log } = await newLog({ durability: "fsync", fs: spy.fs, bufferBytes: 100 });
  await log.append("a", by("p", 0));
  const { reached, release } = spy.hold("sync");
  const first = log.append("b", by("p", 1));
  await reached;
  const later = expectError(log.append("c"), "LOG_IO");
  const repeat = log.append("b", by("p", 1));
  const heal = spy.fail("write", "ENOSPC");
  await expectError(log.flush(), "LOG_IO");
  heal();
  await later;
  release();
  expect(await Promise.all([first, repeat])).toEqual([1, 1]);
});

test("bad producers are refused", async () => {
  const { log } = await newLog();
  const ids = ["", 7, undefined, "é".repeat(129), "\ud800"].map((id) => ({ id, sequence: 0 }));
  const sequences = [-1, 0.5, "0", undefined].map((sequence) => ({ id: "p", sequence }));
  for (const producer of [null, "p", { id: "p", sequence: 0, epoch: 1 }, ...ids, ...sequences]) {
    await expectError(log.append("v", { producer }), "LOG_INVALID_ARGUMENT", /producer/);
  }
  await expectError(log.appendBatch([], by("p", 0)), "LOG_INVALID_ARGUMENT", /empty batch/);
  expect(await log.append("v", by("🙂".repeat(64), 0))).toBe(0);
});

describe("what the log knows outlives", () => {
  const options = () => ({ segmentBytes: 1024, syncIntervalMs: NEVER_MS, fs: quickFs() });

  async function crashed(log, dir) {
    await log.flush();
    const copy = tempDir();
    cpSync(dir, copy, { recursive: true });
    return copy;
  }

  test.each([
    ["a close", (log, dir) => log.close().then(() => dir)],
    ["a crash", crashed],
    [
      "a trim of everything",
      (log, dir) => log.truncateBefore(log.nextOffset).then(() => crashed(log, dir)),
    ],
    ["a compaction", (log, dir) => log.compact().then(() => crashed(log, dir))],
    [
      "a backup",
      async (log) => {
        const copy = join(tempDir(), "copy");
        await log.backup(copy);
        return copy;
      },
    ],
    [
      "a lost manifest",
      async (log, dir) => {
        await log.close();
        rmSync(join(dir, "log.manifest"));
        await repair(dir);
        return dir;
      },
    ],
  ])("%s", async (_name, event) => {
    const { dir, log } = await newLog(options());
    const send = (to, n) =>
      to.append("v".repeat(100), by(`${n % 3}`, Math.floor(n / 3), { key: "k" }));
    for (const n of range(0, 40)) await send(log, n);
    const later = await openLog(await event(log, dir), options());
    for (const n of range(0, 43)) expect(await send(later, n)).toBe(n);
    expect(later.nextOffset).toBe(43);
  });

  test("a repair, except for the calls that it lost", async () => {
    const { dir, log } = await newLog(options());
    for (const n of range(0, 4)) await log.append("v".repeat(100), by("p", n));
    await log.truncateBefore(1);
    await log.close();
    const store = join(dir, storesIn(dir).at(-1));
    truncateSync(store, statSync(store).size - 10);
    await repair(dir);
    const later = await openLog(dir, options());
    const { nextOffset } = later;
    expect(await later.append("v", by("other", 0))).toBe(nextOffset);
    const again = await openLog(await crashed(later, dir), options());
    expect([await again.append("v", by("other", 0)), await again.append("v", by("p", 2))]).toEqual([
      nextOffset,
      2,
    ]);
  });
});

test.each([false, true])(
  "a backup knows of a first producer that comes while it runs, read-only %s",
  async (readOnly) => {
    const spy = spyFs();
    const { dir, log } = await newLog({ segmentBytes: 1024, fs: spy.fs });
    await fill(log, 9);
    const source = readOnly ? await openLog(dir, { readOnly, fs: spy.fs }) : log;
    const copy = join(tempDir(), "copy");
    const { reached, release } = spy.hold("sync", /copy\/.*\.store$/);
    const backup = source.backup(copy);
    await reached;
    await log.append("v", by("p", 0));
    release();
    expect((await backup).nextOffset).toBe(10);
    expect(await (await openLog(copy)).append("v", by("p", 0))).toBe(9);
  },
);

test("an open that cannot read all the calls saves no part of them", async () => {
  const options = { syncIntervalMs: NEVER_MS, fs: quickFs() };
  const { dir, log } = await newLog(options);
  await log.append("v", by("p", 0));
  await fill(log, 20_000);
  await log.append("v", by("p", 1));
  await log.sync();
  const copy = tempDir();
  cpSync(dir, copy, { recursive: true });
  const store = join(copy, storesIn(copy)[0]);
  const whole = readFileSync(store);
  writeFileSync(store, whole.with(1_500_000, ~whole[1_500_000]));
  await expectError(openLog(copy, options), "LOG_CORRUPT");
  writeFileSync(store, whole);
  expect(await (await openLog(copy, options)).append("v", by("p", 1))).toBe(20_001);
});

test("it remembers 10,000 producers, the last 8 calls of each and the last 16,384 of all", async () => {
  const { dir, log } = await newLog({ fs: quickFs() });
  const sendAll = (count, call) => Promise.all(range(0, count).map((n) => log.append("", call(n))));
  await sendAll(1, () => by("forgotten", 0));
  await sendAll(20, (n) => by("quiet", n));
  await sendAll(9998, (n) => by(`${n}`, 0));
  const busy = await sendAll(20_000, (n) => by("busy", n));
  await log.truncateBefore(log.nextOffset);
  await log.close();
  expect(statSync(join(dir, "log.manifest")).size).toBeLessThan(300_000);
  const later = await openLog(dir);
  expect(await later.append("", by("quiet", 12))).toBe(13);
  await expectError(later.append("", by("quiet", 11)), "LOG_CONFLICT", /too long ago.*next is 20/);
  expect(await later.append("", by("busy", 20_000 - 16_384))).toBe(busy.at(-16_384));
  await expectError(later.append("", by("busy", 20_000 - 16_385)), "LOG_CONFLICT", /too long ago/);
  await expectError(later.append("", by("forgotten", 1)), "LOG_CONFLICT", /does not know it/);
});

test("an open reads only the end of the log for producers", async () => {
  const { dir, log } = await newLog({ segmentBytes: 256 * 1024, fs: quickFs() });
  await log.append("v", by("p", 0));
  for (let round = 0; round < 80; round++) await fill(log, 1000);
  await log.close();
  const spy = spyFs();
  const later = await openLog(dir, { fs: spy.fs });
  expect(await later.append("v", by("p", 0))).toBe(0);
  expect(spy.bytes("read")).toBeLessThan(1.5 * 1024 * 1024);
  expect(readFileSync(join(dir, "log.manifest"), "utf8")).toContain('[["p",0,[0]]]');
});
