import { getEventListeners } from "node:events";
import { nodeFs } from "@log/log";
import { describe, expect, test } from "vitest";
import {
  BINDINGS,
  collect,
  expectError,
  expectFilled,
  fill,
  newLog,
  offsetsOf,
  openLog,
  range,
  textAt,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

async function filledLog(count, options = {}) {
  const opened = await newLog({ segmentBytes: 1024, fs: quickFs(), ...options });
  await fill(opened.log, count);
  return opened;
}

test("from is inclusive and to exclusive, in either direction, for every range", async () => {
  const { log } = await filledLog(18);
  for (const from of range(0, 19)) {
    for (const to of range(from, 20)) {
      const expected = range(from, Math.min(to, 18));
      expect(await offsetsOf(log.records({ from, to }))).toEqual(expected);
      expect(await offsetsOf(log.records({ from, to, reverse: true }))).toEqual(expected.reverse());
    }
  }
});

test.each([false, true])(
  "batches are never empty, and hold the same records (reverse: %s)",
  async (reverse) => {
    const { log } = await filledLog(5000, { segmentBytes: 300_000 });
    const batches = await collect(log.batches({ from: 3, to: 4990, reverse }));
    const expected = reverse ? range(3, 4990).reverse() : range(3, 4990);
    expect(batches.length).toBeGreaterThan(2);
    expect(batches.filter(({ length }) => length === 0)).toEqual([]);
    expect(batches.flat().map(({ value }) => value.toString())).toEqual(expected.map(textAt));
  },
);

test("offsets outside the log are LOG_OUT_OF_RANGE, with the bounds in the message", async () => {
  const { log } = await filledLog(10);
  await log.truncateBefore(4);
  for (const offset of [3, 11]) {
    const calls = [
      () => log.read(offset),
      () => log.readSync(offset),
      () => collect(log.records({ from: offset })),
      () => collect(log.batches({ from: offset, reverse: true })),
    ];
    for (const call of calls) await expectError(call, "LOG_OUT_OF_RANGE", /is 4 .* is 10/);
  }
  await expectError(log.read(10), "LOG_OUT_OF_RANGE");
  expect(await collect(log.records({ from: 10 }))).toEqual([]);
});

test("an iteration ends where the log ended when it began", async () => {
  const { log } = await filledLog(20);
  for await (const _record of log.records()) await fill(log, 1);
  expect(log.nextOffset).toBe(40);
});

test("overlapping calls of next give each record once, in order", async () => {
  const { log } = await filledLog(100);
  const records = log.records();
  const results = await Promise.all(range(0, 102).map(() => records.next()));
  expect(results.map(({ value }) => value?.offset)).toEqual([
    ...range(0, 100),
    undefined,
    undefined,
  ]);
});

describe.each(["records", "batches"])("%s", (method) => {
  test("stays ended after an early return", async () => {
    const { log } = await filledLog(30);
    const iterator = log[method]();
    for await (const _item of iterator) break;
    expect(await iterator.next()).toEqual({ done: true, value: undefined });
  });

  test("throws the signal's reason, before it starts or at the next step", async () => {
    const { log } = await filledLog(30);
    const reason = new Error("enough");
    await expect(log[method]({ signal: AbortSignal.abort(reason) }).next()).rejects.toBe(reason);

    const controller = new AbortController();
    const iterator = log[method]({ signal: controller.signal });
    await iterator.next();
    controller.abort(reason);
    await expect(iterator.next()).rejects.toBe(reason);
    expect((await iterator.next()).done).toBe(true);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  });

  test.each([false, true])(
    "held while everything is trimmed and a record appended, is LOG_OUT_OF_RANGE (reverse: %s)",
    async (reverse) => {
      const { log } = await filledLog(30);
      const iterator = log[method]({ reverse });
      await iterator.next();
      await log.truncateBefore(30);
      await fill(log, 1);
      await expectError(iterator.next(), "LOG_OUT_OF_RANGE", /trimmed/);
      await expectFilled(log, [30]);
    },
  );
});

test("a trim behind a reader does not disturb it", async () => {
  const { log } = await filledLog(40);
  const seen = [];
  for await (const { offset } of log.records()) {
    seen.push(offset);
    await log.truncateBefore(offset + 1);
  }
  expect(seen).toEqual(range(0, 40));
});

describe.each(BINDINGS)("mapped by %s", (mapping) => {
  test.each([undefined, "deflate"])(
    "output is the caller's, even after close (compression: %s)",
    async (compression) => {
      const options = { fs: quickFs(nodeFs({ mapping })), durability: "buffer", compression };
      const { dir, log } = await filledLog(40, options);
      const readAll = async (handle) => [
        ...(await collect(handle.records())),
        ...range(0, 40).map((offset) => handle.readSync(offset)),
      ];
      for (const { value } of await readAll(log)) value.fill(0);
      const kept = await readAll(log);
      await log.close();
      await (await openLog(dir, options)).truncateBefore(40);
      expect(kept.map(({ value }) => value.toString())).toEqual(
        [...range(0, 40), ...range(0, 40)].map(textAt),
      );
    },
  );
});

test("records are plain objects, each with fields of its own", async () => {
  const { log } = await newLog();
  await log.appendBatch(["a", "b"]);
  const [[first, second, ...rest]] = await collect(log.batches());
  const expected = { ...log.readSync(1) };
  first.timestamp += 0.5;
  expect(Object.getPrototypeOf(second)).toBe(Object.prototype);
  expect([second, rest]).toStrictEqual([expected, []]);
});
