import { expect, test } from "vitest";
import { percentile, summarize } from "./statistics.js";

test("a summary has the median, and half the range as its spread", () => {
  expect(summarize([100, 9, 10])).toEqual({
    median: 10,
    min: 9,
    max: 100,
    spread: 4.55,
    samples: [100, 9, 10],
  });
  expect(summarize([4, 1, 2, 3])?.median).toBe(2.5);
});

test("one sample or all zeros have no spread, and no samples no summary", () => {
  expect(summarize([7])).toMatchObject({ median: 7, spread: 0 });
  expect(summarize([0, 0])).toMatchObject({ median: 0, spread: 0 });
  expect(summarize([])).toBeUndefined();
});

test("a percentile is the value of nearest rank", () => {
  const sorted = Array.from({ length: 41_000 }, (_, at) => at + 1);
  const ranks = [0, 50, 99, 99.9, 100];
  expect(ranks.map((rank) => percentile(sorted, rank))).toEqual([
    1, 20_500, 40_590, 40_959, 41_000,
  ]);
  expect(percentile([1, 2, 3], 99)).toBe(3);
});
