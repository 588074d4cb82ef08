import { expect, test } from "vitest";
import { canJoin, needsRewrite } from "./merge-plan.js";

const settings = { segmentBytes: 1000, retention: { maxAgeMs: 100 } };

/** What is left of a segment of ten records. */
function survivor({ kept = 5, sizeBytes = 100, writtenAt = 0, nextOffset = 10 } = {}) {
  const times = { firstWrittenAt: writtenAt, lastWrittenAt: writtenAt };
  const segment = { baseOffset: nextOffset - 10, nextOffset, recordCount: 10, ...times };
  return { segment, recordCount: kept, rawBytes: sizeBytes, sizeBytes };
}

test.each([
  ["small neighbours", {}, {}, true],
  ["neighbours that just fit", { sizeBytes: 900 }, {}, true],
  ["neighbours that do not fit", { sizeBytes: 901 }, {}, false],
  ["a well-filled segment that loses nothing", { kept: 10, sizeBytes: 600 }, {}, false],
  ["the same, second", {}, { kept: 10, sizeBytes: 600 }, false],
  ["records further apart in time than they may live", {}, { writtenAt: 101 }, false],
  ["the same, when the old ones are all gone", { kept: 0 }, { writtenAt: 101 }, true],
  ["offsets further apart than an index reaches", {}, { nextOffset: 2 ** 33 }, false],
])("whether to merge %s", (_name, first, next, joins) => {
  expect(canJoin([survivor(first)], survivor(next), settings)).toBe(joins);
});

test("only a merge or a loss of records is worth a rewrite", () => {
  const [whole, thinned] = [survivor({ kept: 10 }), survivor()];
  const groups = [[], [whole], [thinned], [whole, whole]];
  expect(groups.map(needsRewrite)).toEqual([false, false, true, true]);
});
