import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { json } from "@log/log";
import { describe, expect, test } from "vitest";
import { countTurns, steppedClock } from "./load/support.js";
import {
  collect,
  expectError,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  range,
  storesIn,
  textAt,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

const quickLog = (options) => newLog({ fs: quickFs(), syncIntervalMs: NEVER_MS, ...options });

async function filledLog(count, options = { segmentBytes: 1024 }) {
  const opened = await quickLog(options);
  await fill(opened.log, count, (offset) => `key ${offset % 5}`);
  return opened;
}

const textOf = ({ bytes, valueStart, valueEnd }) => bytes.toString("utf8", valueStart, valueEnd);

/** Scans with `callback`, and gives the offsets that it was called for and the scan's promise. */
function watch(log, callback = (_cursor) => {}, options = undefined) {
  const offsets = [];
  const done = log.scan((cursor) => {
    offsets.push(cursor.offset);
    return callback(cursor);
  }, options);
  return { offsets, done };
}

async function scanned(log, callback = undefined, options = undefined) {
  const { offsets, done } = watch(log, callback, options);
  await done;
  return offsets;
}

describe.each([undefined, "deflate"])("with compression %s, the cursor", (compression) => {
  test("shows every kind of record as an iteration gives it, on either handle", async () => {
    const { dir, log } = await quickLog({ compression, segmentBytes: 4096 });
    await log.appendBatch(range(0, 100).map(textAt));
    await log.appendRecords([
      { value: "", key: "", timestamp: -5 },
      { value: undefined, key: "gone", headers: { why: "asked" } },
      { value: "no key", offset: 200 },
      { value: Buffer.alloc(300_000, "huge"), key: "k", offset: 100_000 },
    ]);
    await log.append("last", { producer: { id: "p", sequence: 0 } });
    await log.skipTo(200_000);
    const expected = await collect(log.records());
    for (const handle of [log, await openLog(dir, { readOnly: true })]) {
      const [shown, kept] = [[], []];
      await handle.scan((cursor) => {
        const { offset, timestamp, bytes, keyStart, keyEnd, isTombstone } = cursor;
        const key = keyStart < 0 ? keyEnd : bytes.toString("utf8", keyStart, keyEnd);
        shown.push([offset, timestamp, key, isTombstone, textOf(cursor)]);
        kept.push(cursor.record());
      });
      expect(shown).toEqual(
        expected.map(({ offset, timestamp, key, value }) => [
          offset,
          timestamp,
          key?.toString() ?? -1,
          value === undefined,
          value?.toString() ?? "",
        ]),
      );
      const inHex = (record) => ({ ...record, value: record.value?.toString("hex") });
      expect(kept.map(inHex)).toStrictEqual(expected.map(inHex));
    }
  });
});

test("one cursor and one buffer serve a whole scan, across runs and segments", async () => {
  const { log } = await quickLog({ segmentBytes: 300_000 });
  for (let batch = 0; batch < 8; batch++) await log.appendBatch(range(0, 1000).map(textAt));
  const seen = new Set();
  const offsets = await scanned(log, (cursor) => void seen.add(cursor).add(cursor.bytes.buffer));
  expect([offsets.length, seen.size]).toEqual([8000, 2]);
});

test("bytes are as stored, and only record() uses the codec", async () => {
  const { dir, log } = await quickLog();
  await log.appendBatch(['{"a":1}', "{"]);
  const reader = await openLog(dir, { readOnly: true, codec: json() });
  const found = [];
  const { done } = watch(reader, (cursor) => {
    found.push(textOf(cursor));
    found.push(cursor.record().value);
  });
  await expectError(done, "LOG_INVALID_ARGUMENT", /Cannot decode offset 1/);
  expect(found).toEqual(['{"a":1}', { a: 1 }, "{"]);
});

test("from and to are as in an iteration, and bad arguments reject", async () => {
  const { log } = await filledLog(30);
  await log.truncateBefore(3);
  expect(await scanned(log)).toEqual(range(3, 30));
  expect(await scanned(log, undefined, { from: 9, to: 21 })).toEqual(range(9, 21));
  expect(await scanned(log, undefined, { from: 28, to: 99 })).toEqual([28, 29]);
  for (const empty of [{ from: 30 }, { from: 5, to: 5 }, { to: 1 }]) {
    expect(await scanned(log, undefined, empty)).toEqual([]);
  }
  for (const from of [2, 31])
    await expectError(watch(log, undefined, { from }).done, "LOG_OUT_OF_RANGE");
  for (const bad of [{ follow: true }, { from: 5, to: 4 }, { from: -1 }, { signal: {} }, null]) {
    await expectError(watch(log, undefined, bad).done, "LOG_INVALID_ARGUMENT");
  }
  await expectError(log.scan({ from: 3 }), "LOG_INVALID_ARGUMENT", /takes a function/);
});

test("damage is an error, after the records before it", async () => {
  const { dir, log } = await quickLog();
  for (const offset of range(0, 10)) await log.append(textAt(offset));
  const path = join(dir, storesIn(dir)[0]);
  const bytes = readFileSync(path);
  bytes[bytes.indexOf("record 6") + 20] ^= 1;
  writeFileSync(path, bytes, { flag: "r+" });
  const { offsets, done } = watch(log);
  await expectError(done, "LOG_CORRUPT", /offset 6/);
  expect(offsets).toEqual(range(0, 6));
});

describe("a callback", () => {
  test("stops the scan with false, and with nothing else", async () => {
    const { log } = await filledLog(20);
    const results = [0, null, "", true, {}, Promise.resolve(0), false];
    expect(await scanned(log, ({ offset }) => results[offset])).toEqual(range(0, 7));
    expect(await scanned(log, async ({ offset }) => offset < 9)).toEqual(range(0, 10));
  });

  test("that throws or rejects fails the scan with that", async () => {
    const { log } = await filledLog(3);
    const error = new Error("mine");
    const fail = () => {
      throw error;
    };
    for (const callback of [fail, async () => fail()]) {
      const { offsets, done } = watch(log, callback);
      await expect(done).rejects.toBe(error);
      expect(offsets).toEqual([0]);
    }
  });

  test("may append, read and scan, and keeps its cursor while it waits", async () => {
    const { log } = await filledLog(12);
    const offsets = await scanned(log, async (cursor) => {
      await log.append("more");
      expect(log.readSync(11 - cursor.offset).offset).toBe(11 - cursor.offset);
      expect(await scanned(log, undefined, { from: 5, to: 9 })).toEqual(range(5, 9));
      expect([textOf(cursor), `${cursor.record().value}`]).toEqual(
        Array(2).fill(textAt(cursor.offset)),
      );
    });
    expect(offsets).toEqual(range(0, 12));
  });

  test("cannot harm the scan or the log by changing the cursor or its value", async () => {
    const { log } = await filledLog(20);
    const offsets = await scanned(log, (cursor) => {
      cursor.bytes.fill(0, cursor.valueStart, cursor.valueEnd);
      Object.assign(cursor, { offset: 99, valueEnd: 0, bytes: undefined });
    });
    expect(offsets).toEqual(range(0, 20));
    expect(`${log.readSync(7).value}`).toBe(textAt(7));
  });

  test("that closes the log or aborts is not called again, and its bytes stay", async () => {
    const { log } = await filledLog(20, {});
    const stop = new AbortController();
    const { signal } = stop;
    const aborted = watch(log, ({ offset }) => void (offset === 4 && stop.abort("why")), {
      signal,
    });
    await expect(aborted.done).rejects.toBe("why");
    await expect(watch(log, undefined, { signal }).done).rejects.toBe("why");
    let view;
    const closed = watch(log, ({ offset, bytes, valueStart, valueEnd }) => {
      view = bytes.subarray(valueStart, valueEnd);
      if (offset === 4) void log.close();
    });
    await expectError(closed.done, "LOG_CLOSED");
    await log.close();
    expect([aborted.offsets, closed.offsets, `${view}`]).toEqual([
      range(0, 5),
      range(0, 5),
      textAt(4),
    ]);
    await expectError(watch(log).done, "LOG_CLOSED");
  });

  test("that keeps the cursor gets no record from it later", async () => {
    const { log } = await filledLog(3);
    let kept;
    await log.scan((cursor) => {
      kept = cursor;
    });
    await expectError(() => kept.record(), "LOG_INVALID_ARGUMENT", /only during its callback/);
    expect(kept.bytes.length).toBe(0);
  });
});

test.each([2, 25])("a trim to %i that overtakes a scan is an error at once", async (offset) => {
  const { log } = await filledLog(30);
  const { offsets, done } = watch(log, () => log.truncateBefore(offset));
  await expectError(done, "LOG_OUT_OF_RANGE");
  expect(offsets).toEqual([0]);
});

test("a scan goes on through a compaction, with what that leaves", async () => {
  const { log } = await filledLog(60);
  const offsets = await scanned(log, (cursor) => {
    expect(textOf(cursor)).toBe(textAt(cursor.offset));
    return cursor.offset === 0 ? log.compact() : undefined;
  });
  expect(offsets.length).toBeLessThan(20);
  expect(offsets).toEqual([...range(0, offsets.length - 5), ...range(55, 60)]);
});

test("slow callbacks of many scans share one slice of each turn", async () => {
  const { log } = await filledLog(40, {});
  await nextTurn();
  const [pass, turns, callsByTurn] = [steppedClock(0), countTurns(), new Map()];
  const slow = () => {
    pass(0.25);
    callsByTurn.set(turns(), (callsByTurn.get(turns()) ?? 0) + 1);
  };
  const all = await Promise.all(range(0, 20).map(() => scanned(log, slow)));
  expect(all).toEqual(Array(20).fill(range(0, 40)));
  expect(Math.max(...callsByTurn.values())).toBeLessThanOrEqual(16);
});
