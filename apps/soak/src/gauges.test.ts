import { expect, test } from "vitest";
import { trendOf } from "./gauges.js";

const series = (valueAt) => Array.from({ length: 300 }, (_, at) => valueAt(at));

test.each([
  ["a sawtooth", series((at) => 50 + (at % 20)), true],
  ["a late spike", series((at) => (at > 290 ? 500 : 50)), true],
  ["a fall", series((at) => 500 - at), true],
  ["a slow leak under a sawtooth", series((at) => 50 + (at % 20) + at / 20), false],
  ["no samples", [], false],
  ["a gauge that cannot be read", series(() => Number.NaN), false],
])("whether %s is flat", (_name, samples, isFlat) => {
  expect(trendOf(samples, 5).isFlat).toBe(isFlat);
});
