// A store that is fast because it is wrong must not get a figure.
import { expect, test } from "vitest";
import { caseId } from "../src/model.js";
import { appendCase } from "../src/rows/cases.js";
import { allRows } from "../src/rows/index.js";
import { grouped } from "../src/subjects/grouped.js";
import { all, readAll, scan } from "../src/work/loops.js";
import { Records } from "../src/work/records.js";

const records = new Records();
const context = { time: async (work) => (await work()) ?? 1 };

function handleOver(values) {
  return {
    append: (value) => void values.push(value),
    read(indexes, visit) {
      for (const index of indexes) visit(index, values[index]);
    },
    scan(count, visit) {
      for (const value of values.slice(0, count)) visit.value(value);
    },
    close() {},
  };
}

const first = (count) => Array.from({ length: count }, (_, index) => records.at(index));

test("a scan must give every record, in order", async () => {
  await scan(handleOver(first(10)), records, 10);
  await expect(scan(handleOver(first(9)), records, 10)).rejects.toThrow("Expected 10");
  await expect(scan(handleOver(first(10).reverse()), records, 10)).rejects.toThrow("Record 0");
});

test.each([
  ["another record", records.at(256)],
  ["a part of it", records.at(0).subarray(0, 99)],
  ["nothing", undefined],
])("a read must not give %s", async (_, value) => {
  await expect(readAll(handleOver([value]), records, Uint32Array.of(0))).rejects.toThrow(
    "Record 0",
  );
});

test("appends must be there after a reopen, and only the timed ones count", async () => {
  function run(onReopen) {
    const values = [];
    const open = async () => {
      if (values.length > 0) onReopen(values);
      return handleOver(values);
    };
    return appendCase({ open }, { durability: "flush", writers: 4, amount: all(100) }).run(context);
  }
  expect(await run(() => {})).toMatchObject({ rate: 100 });
  await expect(run((values) => values.pop())).rejects.toThrow("Record 109");
});

test("a group holds a turn's appends, and answers none before it is stored", async () => {
  const events = [];
  async function appendBatch({ values }) {
    await new Promise(setImmediate);
    events.push(values);
  }
  const { append } = await grouped({ open: async () => ({ appendBatch }) }).open();
  const write = async (name) => {
    for (const value of [`${name}1`, `${name}2`]) {
      await append(value);
      events.push(value);
    }
  };
  await Promise.all(["a", "b"].map(write));
  expect(events).toEqual([["a1", "b1"], "a1", "b1", ["a2", "b2"], "a2", "b2"]);
});

test.each([true, false])(
  "cases have their own ids, and targets name real ones (quick: %s)",
  (isQuick) => {
    const rows = allRows(isQuick);
    const ids = rows.flatMap((row) => row.cases.map((one) => caseId(row, one)));
    expect(new Set(ids).size).toBe(ids.length);
    for (const { targets = [], cases, metrics } of rows) {
      for (const { of, against, metric = metrics[0].key, provided = [] } of targets) {
        expect(cases.map(({ name }) => name)).toEqual(
          expect.arrayContaining([of, against?.name ?? of]),
        );
        expect(metrics.map(({ key }) => key)).toEqual(
          expect.arrayContaining([metric, ...provided.map((condition) => condition.metric)]),
        );
      }
    }
  },
);
