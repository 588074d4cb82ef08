import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED } from "../../../tests/support.js";
import { Hasher, isSameKey } from "./hasher.js";

test(`a string is the same key as its UTF-8 (seed ${SEED})`, () => {
  const hasher = new Hasher();
  const text = fc.oneof(fc.string({ maxLength: 200, size: "max" }), fc.string({ unit: "binary" }));
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(hasher.hash(a)).toBe(hasher.hash(Buffer.from(a)));
      expect(isSameKey(Buffer.from(a), a)).toBe(true);
      expect(isSameKey(a, b)).toBe(Buffer.from(a).equals(Buffer.from(b)));
    }),
    { seed: SEED },
  );
});

test("keys that differ little are spread evenly", () => {
  const hasher = new Hasher("0001020304050607");
  const counts = new Array(64).fill(0);
  for (let n = 0; n < 64_000; n++) counts[hasher.hash(`user-${n}`) >>> 26]++;
  expect(Math.min(...counts)).toBeGreaterThan(850);
  expect(Math.max(...counts)).toBeLessThan(1150);
  const zeros = Array.from({ length: 20 }, (_, length) => hasher.hash(Buffer.alloc(length)));
  expect(new Set(zeros).size).toBe(20);
});

test("each index has a salt of its own", () => {
  const hashes = Array.from({ length: 8 }, () => new Hasher().hash("key"));
  expect(new Set(hashes).size).toBeGreaterThan(6);
});
