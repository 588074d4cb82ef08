import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { updatedPage } from "../src/report/page.js";
import { resultOf } from "../src/report/results.js";

const PAGE = readFileSync(new URL("../../../docs/performance.md", import.meta.url), "utf8");

/** A run of one row, in which ours is `ratio` times as fast as the peer. */
function reportOf(title, ratio, { peer = { samples: [{ rate: 100 }] }, ...more } = {}) {
  const cases = [
    { name: "@log", subject: "log" },
    { name: "rival", subject: "lmdb" },
  ];
  const row = {
    id: "row",
    title,
    method: "Does the work.",
    metrics: [{ key: "rate", label: "Rate", unit: "records/s" }],
    cases,
    targets: [{ of: "@log", against: "fastest peer", bound: "at least", value: 2 }],
  };
  const measured = [{ of: cases[0], samples: [{ rate: 100 * ratio }] }];
  if (peer !== null) measured.push({ of: cases[1], ...peer });
  const environment = { cpu: "Other CPU", loadAverage: 0, commit: "abc1234", versions: {} };
  const rows = [resultOf(row, measured)];
  return { startedAt: "2030-01-02T03:04:05.000Z", runs: 5, environment, rows, ...more };
}

const linesOf = (page) => page.split(/\r?\n/).map((line) => line.replace(/([ -])\1+/g, "$1"));

test("a new row is added with its target and its run, and all else stays", () => {
  const page = updatedPage(PAGE, reportOf("New work", 3));
  expect(linesOf(page)).toEqual(expect.arrayContaining(linesOf(PAGE)));
  expect(page).toMatch(/^\| New work +\| at least 2 × fastest peer +\| 3\.00 × rival +\| met/m);
  expect(page.split("## New work\n")[1]).toMatch(/run of 2030-01-02 at 03:04.*Other CPU.*abc1234/);
});

test("a row that is there is replaced, with all its targets", () => {
  const page = updatedPage(PAGE, reportOf("Scan", 1));
  expect(page.match(/^## .*/gm)).toEqual(PAGE.match(/^## .*/gm));
  expect(page.match(/^\| Scan.*×.*/gm)).toEqual([
    expect.stringMatching(/1\.00 × rival +\| missed/),
  ]);
  expect(updatedPage(updatedPage(PAGE, reportOf("Scan", 3)), reportOf("Scan", 1))).toBe(page);
});

test.each([
  [{ isQuick: true }, "--quick"],
  [{ peer: { samples: [], failed: "no" } }, "failed or did not run"],
  [{ peer: null }, "failed or did not run"],
])("a run with %j is refused", (flaw, message) => {
  expect(() => updatedPage(PAGE, reportOf("Scan", 1, flaw))).toThrow(message);
});
