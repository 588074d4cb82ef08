import { expect, test } from "vitest";
import { Auditor } from "./auditor.js";
import { KEY_PERIOD, recordAt } from "./workload.js";

function audit(records, nextOffset = 10) {
  const auditor = new Auditor({ nextOffset }, 0);
  for (const record of records) auditor.check(record);
  return auditor;
}

test("it passes the records as they were appended", () => {
  expect(audit([0, 1, 2, 3].map(recordAt))).toMatchObject({ nextOffset: 4, compacted: 0 });
});

test("it lets a keyed record be missing only once its key has come again", () => {
  const records = [0, 2].map(recordAt);
  expect(() => audit(records, 1 + KEY_PERIOD)).toThrow(/Gap: offset 1 /);
  expect(audit(records, 2 + KEY_PERIOD)).toMatchObject({ nextOffset: 3, compacted: 1 });
  expect(() => audit([0, 1, 3].map(recordAt), 10 * KEY_PERIOD)).toThrow(/Gap: offset 2 /);
});

test("it refuses a duplicate", () => {
  expect(() => audit([0, 1, 1].map(recordAt))).toThrow(/Duplicate/);
});

test.each([
  { value: Buffer.from("other") },
  { value: undefined },
  { key: undefined },
  { timestamp: 1 },
  { headers: { type: "other" } },
])("it refuses a record with %o", (change) => {
  expect(() => audit([recordAt(0), { ...recordAt(1), ...change }])).toThrow(/Wrong contents/);
});
