import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";
import { jsonAppendCase } from "../src/rows/json.js";
import { jsonLines } from "../src/subjects/json/lines.js";
import { jsonLog } from "../src/subjects/json/log.js";

async function time(work) {
  await work();
  return 1;
}

const run = (driver) => jsonAppendCase(driver, 2000).run({ sources: {}, dir: tempDir(), time });

test.each([jsonLog, jsonLines])(
  "$name reads back its events, and only the timed ones count",
  async (driver) => {
    expect(await run(driver)).toEqual({ rate: 2000 });
  },
);

test.each([
  ["loses an event", (events) => events.slice(0, -1), "Expected 4000 events"],
  ["loses the keys", (events) => events.map(({ value }) => ({ value })), "found undefined"],
  ["loses the values", (events) => events.map(({ key }) => ({ key })), "did not read back"],
])("a store that %s gets no figure", async (_, spoil, message) => {
  const events = [];
  const handle = {
    appendBatch: (batch) => void events.push(...batch),
    scan(_count, visit) {
      for (const { key, value } of spoil(events)) visit(key, value);
    },
    close() {},
  };
  await expect(run({ open: async () => handle })).rejects.toThrow(message);
});
