import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { SEED } from "../../../../tests/support.js";
import { KeyTable } from "./key-table.js";

// Few distinct bytes, and lengths around the one at which keys are hashed, so that keys recur.
const keys = fc
  .tuple(fc.constantFrom(0, 1, 2, 31, 62, 63, 64, 200), fc.uint8Array({ max: 3, maxLength: 3 }))
  .map(([padding, end]) => Buffer.concat([Buffer.alloc(padding), end]));

test("it answers as a Map does for every key that it accepted, full or not", () => {
  const entries = fc.array(fc.tuple(keys, fc.maxSafeNat()), { maxLength: 200, size: "max" });
  const property = fc.property(fc.integer({ min: 1024, max: 8192 }), entries, (bytes, pairs) => {
    const table = new KeyTable(bytes, pairs.length);
    const model = new Map();
    for (const [key, offset] of pairs) {
      const run = Buffer.concat([Buffer.from("before"), key, Buffer.from("after")]);
      if (table.set(run, offset, 6, 6 + key.length)) model.set(key.toString("hex"), offset);
      else expect([model.size > 0, model.has(key.toString("hex"))]).toEqual([true, false]);
    }
    const answers = pairs.map(([key]) => table.get(key));
    expect(answers).toEqual(pairs.map(([key]) => model.get(key.toString("hex")) ?? -1));
  });
  fc.assert(property, { seed: SEED, numRuns: 40 });
});

test("it fills up within its memory, and has all its room again once cleared", async () => {
  const table = new KeyTable(4096, 1e9);
  function fillUp(prefix) {
    let count = 0;
    while (count < 4096 && table.set(Buffer.from(`${prefix}${count}`), count)) count++;
    return count;
  }
  const room = fillUp("a");
  expect(room).toBeGreaterThan(100);
  expect(room).toBeLessThan(4096 / 12);
  await table.clear(async () => {});
  expect([table.get(Buffer.from("a0")), fillUp("b")]).toEqual([-1, room]);
});

test.each([1, 2, 3, 5, 6, 11, 1000])("it has room for the %i keys that it expects", (count) => {
  const table = new KeyTable(2 ** 20, count);
  const accepted = [...Array(count).keys()].filter((at) => table.set(Buffer.from(`${at}`), at));
  expect([accepted.length, table.get(Buffer.from("absent"))]).toEqual([count, -1]);
});

test("clearing a large table pauses on the way", async () => {
  const pause = vi.fn(async () => {});
  await new KeyTable(32 * 2 ** 20, 1e9).clear(pause);
  expect(pause.mock.calls.length).toBeGreaterThan(100);
});
