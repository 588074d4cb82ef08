import { expect, test } from "vitest";
import { planRewrites } from "./merge-plan.js";

/** A megabyte of records fits beside the header. */
const settings = { segmentBytes: 1_000_140, retention: { maxAgeMs: 100 } };

/** What is left of a segment of ten records. */
function survivor({ kept = 5, sizeBytes = 100_000, writtenAt = 0, nextOffset = 10 } = {}) {
  const times = { firstWrittenAt: writtenAt, lastWrittenAt: writtenAt };
  const segment = { baseOffset: nextOffset - 10, nextOffset, recordCount: 10, ...times };
  return { segment, recordCount: kept, sizeBytes };
}

const whole = (sizeBytes) => ({ kept: 10, sizeBytes });

test.each([
  ["small neighbours", [{}, {}], [[0, 1]]],
  ["neighbours that just fit", [{ sizeBytes: 900_000 }, {}], [[0, 1]]],
  ["neighbours that do not fit", [{ sizeBytes: 900_001 }, {}], [[0], [1]]],
  ["a segment that loses nothing", [whole(100)], []],
  ["a well-filled one between others", [{}, whole(600_000), {}], [[0], [2]]],
  ["one that is half of its merge", [{}, whole(300_000), {}, {}], [[0, 1, 2, 3]]],
  ["one that is more than half of it", [{}, whole(300_001), {}, {}], [[0], [2, 3]]],
  ["ever smaller ones", [whole(400_000), whole(100_000), whole(100), whole(1)], [[2, 3]]],
  ["records further apart in time than they may live", [{}, { writtenAt: 101 }], [[0], [1]]],
  ["the same, when the old ones are all gone", [{ kept: 0 }, { writtenAt: 101 }], [[0, 1]]],
  ["offsets further apart than an index reaches", [{}, { nextOffset: 2 ** 33 }], [[0], [1]]],
])("the plan for %s", (_name, shapes, groups) => {
  const survivors = shapes.map(survivor);
  const plan = planRewrites(survivors, settings);
  expect(plan.map((group) => group.map((one) => survivors.indexOf(one)))).toEqual(groups);
});
