import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  fill,
  isPending,
  newLog,
  offsetsOf,
  openLog,
  range,
  textsOf,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

const outcomesOf = async (calls) =>
  (await Promise.allSettled(calls)).map(({ value, reason }) => value ?? reason.code);

describe.each(DURABILITIES)("at %s", (durability) => {
  const options = () => ({ durability, keyIndex: true, segmentBytes: 1024, fs: quickFs() });

  test("writers of different keys never conflict, and of one key only one wins", async () => {
    const { log } = await newLog(options());
    const first = (key) => log.append("v".repeat(100), { key, expectedKeyOffset: null });
    expect(await outcomesOf(range(0, 50).map((n) => first(`${n}`)))).toEqual(range(0, 50));
    const race = await outcomesOf(range(0, 50).map(() => first("one")));
    expect(race).toEqual([50, ...Array(49).fill("LOG_CONFLICT")]);
  });

  test("appends that wait count, also behind a roll", async () => {
    const { log } = await newLog(options());
    const calls = range(0, 100).map((n) =>
      log.append("v".repeat(100), { key: "k", expectedKeyOffset: n === 0 ? null : n - 1 }),
    );
    calls.push(log.append("stale", { key: "k", expectedKeyOffset: 98 }), log.append("plain"));
    expect(await outcomesOf(calls)).toEqual([...range(0, 100), "LOG_CONFLICT", 100]);
    expect(log.pendingBytes).toBe(0);
  });

  test("no update is lost among writers who read and retry", async () => {
    const { log } = await newLog(options());
    async function increment(key) {
      for (;;) {
        const last = await log.latest(key);
        const call = { key, expectedKeyOffset: last?.offset ?? null };
        const [outcome] = await outcomesOf([log.append(`${Number(last?.value ?? 0) + 1}`, call)]);
        if (outcome !== "LOG_CONFLICT") return;
      }
    }
    await Promise.all(range(0, 90).map((n) => increment(`${n % 3}`)));
    expect(await textsOf(log.records({ key: "1" }))).toEqual(range(1, 31).map(String));
  });
});

test("a batch is judged against the log before it, and goes in whole or not at all", async () => {
  const { log } = await newLog({ keyIndex: true });
  await log.appendBatch(["a", "b"], { key: "k", expectedKeyOffset: null });
  const record = (key, expectedKeyOffset) => ({ value: "v", key, expectedKeyOffset });
  const message = /key "k" to have its newest record at offset 0, but its newest is at offset 1/;
  await expectError(
    log.appendRecords([record("new", null), record("k", 0)]),
    "LOG_CONFLICT",
    message,
  );
  expect(await log.appendRecords([record("k", 1), record("new", null), record("k", 1)])).toBe(2);
  await expectError(log.appendBatch([], { key: "k", expectedKeyOffset: null }), "LOG_CONFLICT");
  await expectError(
    log.append("v", { key: "k", expectedKeyOffset: 4, expectedOffset: 4 }),
    "LOG_CONFLICT",
  );
  expect(await offsetsOf(log.records({ key: "k" }))).toEqual([0, 1, 2, 4]);
});

test("a tombstone is a record, and a key that is trimmed or compacted away has none", async () => {
  const { log } = await newLog({ keyIndex: true, fs: quickFs() });
  const put = (key, expectedKeyOffset) => log.append("v", { key, expectedKeyOffset });
  await log.appendRecords([
    { key: "trimmed", value: "v" },
    { key: "deleted", value: undefined },
  ]);
  expect(await outcomesOf([put("deleted", null)])).toEqual(["LOG_CONFLICT"]);
  await log.truncateBefore(1);
  await log.compact({ tombstoneGraceMs: 0 });
  await expectError(put("trimmed", 0), "LOG_CONFLICT", /it has none/);
  const calls = [put("deleted", 1), put("trimmed", null), put("deleted", null)];
  expect(await outcomesOf(calls)).toEqual(["LOG_CONFLICT", 2, 3]);
});

test("an append that failed does not count", async () => {
  const spy = spyFs();
  const { log } = await newLog({ keyIndex: true, fs: spy.fs });
  const heal = spy.fail("write", "ENOSPC");
  await expectError(log.append("lost", { key: "k" }), "LOG_IO");
  heal();
  await log.append("other", { key: "other" });
  expect(await log.append("v", { key: "k", expectedKeyOffset: null })).toBe(1);
  expect(await offsetsOf(log.records({ key: "other" }))).toEqual([0]);
});

test("it needs a key and the index, and says so", async () => {
  const { log: plain } = await newLog();
  const call = { key: "k", expectedKeyOffset: null };
  await expectError(plain.append("v", call), "LOG_INVALID_ARGUMENT", /keyIndex: true/);
  const { log } = await newLog({ keyIndex: true });
  await expectError(
    log.append("v", { expectedKeyOffset: 0 }),
    "LOG_INVALID_ARGUMENT",
    /needs a key/,
  );
  for (const expectedKeyOffset of [-1, 0.5, "0"]) {
    await expectError(log.append("v", { key: "k", expectedKeyOffset }), "LOG_INVALID_ARGUMENT");
  }
});

describe("while the index is rebuilt", () => {
  const COUNT = 80_000;

  /** The rebuild stops at its first save, until `release`. */
  async function rebuilding(more) {
    const { dir, log: first } = await newLog({ fs: quickFs() });
    await first.appendRecords(range(0, COUNT).map((n) => ({ key: `${n}`, value: "v".repeat(20) })));
    await first.close();
    const spy = spyFs();
    const { reached, release } = spy.hold("sync", /\.keys$/);
    const log = await openLog(dir, { keyIndex: true, fs: spy.fs, ...more });
    await reached;
    return { dir, log, release };
  }

  test("plain appends go on, until one with a condition holds up those after it", async () => {
    const { dir, log, release } = await rebuilding();
    await fill(log, 1, () => "7");
    const key = Buffer.from("7");
    const calls = [
      log.append("stale", { key, expectedKeyOffset: 7 }),
      log.append("fresh", { key, expectedKeyOffset: COUNT }),
      log.append("plain"),
      log.appendBatch(["last"], { key: "9", expectedKeyOffset: 9 }),
    ];
    key.fill(0);
    const outcomes = outcomesOf(calls);
    const waiting = [outcomes, log.flush(), log.sync(), log.close()];
    expect(await isPending(Promise.race(waiting))).toBe(true);
    expect(log.pendingBytes).toBeGreaterThan(0);
    release();
    await Promise.all(waiting);
    expect(await outcomes).toEqual(["LOG_CONFLICT", COUNT + 1, COUNT + 2, COUNT + 3]);
    expect((await (await openLog(dir)).latest("7")).value.toString()).toBe("fresh");
  });

  test("what is held counts towards maxPendingBytes", async () => {
    const { log, release } = await rebuilding({ maxPendingBytes: 10_000 });
    const held = log.append("v".repeat(6000), { key: "new", expectedKeyOffset: null });
    await expectError(log.append("v".repeat(6000)), "LOG_BUSY");
    release();
    expect([await held, log.pendingBytes]).toEqual([COUNT, 0]);
  });

  test("an empty batch waits for what is held, however much that is", async () => {
    const { log, release } = await rebuilding({ maxPendingBytes: 1000 });
    const held = log.append("v".repeat(6000), { key: "new", expectedKeyOffset: null });
    const empty = log.appendBatch([]);
    expect(await isPending(empty)).toBe(true);
    release();
    expect(await Promise.all([held, empty])).toEqual([COUNT, COUNT + 1]);
  });

  test("a search waits for it, unless it is aborted", async () => {
    const { log, release } = await rebuilding();
    const abort = new AbortController();
    const aborted = collect(log.records({ key: "5", signal: abort.signal }));
    const found = log.latest(`${COUNT - 1}`);
    expect(await isPending(Promise.race([aborted, found]))).toBe(true);
    abort.abort(new Error("enough"));
    await expect(aborted).rejects.toThrow("enough");
    release();
    expect((await found).offset).toBe(COUNT - 1);
  });
});
