import { describe, expect, test } from "vitest";
import { append, linesOf } from "./support.js";

const ITEMS = [{ value: "a" }, { value: "b" }];

describe.each([
  ["on one line", JSON.stringify(ITEMS)],
  ["pretty-printed", JSON.stringify(ITEMS, null, 2)],
  ["with an element a line", '[{"value":"a"},\n{"value":"b"}]'],
  ["between blank lines", `\n ${JSON.stringify(ITEMS, null, "\t")}\n`],
  ["of numbers", JSON.stringify([1, 2], null, 2)],
])("an array %s", (_, text) => {
  test.each([[["--json"]], [["--key", "value"]]])("is refused by name with %j", async (flags) => {
    const stderr = expect.stringMatching(/^logctl: Line \d .* a JSON array.*jq -c '\.\[\]'/);
    expect(await append(text, ...flags)).toMatchObject({ code: 1, stderr });
  });

  test("is stored as lines, with a warning", async () => {
    const stderr = expect.stringMatching(/^logctl: Warning: .* one JSON array.*\n$/);
    expect(await append(`${text}\n`)).toMatchObject({ code: 0, stderr, values: text.split("\n") });
    expect(await append(text, "--raw")).toMatchObject({ code: 0, stderr: "" });
  });
});

test("an array that is too long for a record is named too", async () => {
  const stderr = expect.stringMatching(/Line 1 .* longer than 20 B.* JSON array/);
  const result = await append(JSON.stringify(ITEMS), "--max-record-size", 20);
  expect(result).toMatchObject({ code: 1, stderr });
});

test.each([
  [['["a",1]', '["b",2]']],
  [["[2025-06-30 14:00] started [ok]"]],
  [["[INFO] one", "[INFO] two [ok]"]],
  [["[", "never closed"]],
  [["[section]"]],
])("%j is no array", async (values) => {
  expect(await append(linesOf(values))).toMatchObject({ code: 0, stderr: "", values });
});

test.each([
  ["[INFO] one", /is not JSON/],
  ['{\n  "value": "a"\n}', /JSON object of several lines.*jq -c/],
])("%j has an error of its own", async (text, message) => {
  const stderr = expect.stringMatching(message);
  expect(await append(text, "--json")).toMatchObject({ code: 1, stderr });
});
