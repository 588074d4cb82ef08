import { expect, test } from "vitest";
import { optionsOf } from "./options.js";

test("the filters pick rows by their first word, and cases by subject", () => {
  const { selections, runs } = optionsOf(["--rows", "large,scan", "--subjects", "bare"]);
  expect(selections.map(({ row, cases }) => [row.id, cases.length])).toEqual([
    ["scan", 1],
    ["large-append", 1],
    ["large-scan", 2],
  ]);
  expect(runs).toBe(5);
});

test.each([
  [[], "pinned"],
  [["--node", "current"], "current"],
  [["--node", "20.15"], { version: "20.15" }],
  [["--node", process.execPath], { path: process.execPath }],
])("with %j the Node is %j", (flags, node) => {
  expect(optionsOf(flags).node).toEqual(node);
});

test.each([
  [["--rows", "scna"], 'There is no row "scna"'],
  [["--subjects", ""], 'There is no subject ""'],
  [["--runs", "0"], "--runs takes a number"],
  [["--node", "latest"], "--node takes a release"],
  [["--profile", "scan"], "No case matches"],
])("%j is refused", (flags, message) => {
  expect(() => optionsOf(flags)).toThrow(message);
});
