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

const titlesOf = (page) => page.match(/(?<=^## ).*/gm);

test("a new row is added with its run and without its target, and all else stays", () => {
  const page = updatedPage(PAGE, reportOf("New work", 3));
  const [before, added] = page.split("\n## New work\n");
  expect(before).toBe(PAGE.replaceAll("\r\n", "\n"));
  expect(added).toMatch(/\| rival +\| +100 .*run of 2030-01-02 at 03:04.*Other CPU.*abc1234/s);
  expect(added).not.toMatch(/at least|×/);
});

test("a row that is there is replaced", () => {
  const page = updatedPage(PAGE, reportOf("Scan", 1));
  expect(titlesOf(page)).toEqual(titlesOf(PAGE));
  expect(page).toContain("## Scan\n\nDoes the work.");
  expect(updatedPage(updatedPage(PAGE, reportOf("Scan", 3)), reportOf("Scan", 1))).toBe(page);
});

test("a run of every row is described once, in place of the last", () => {
  const page = updatedPage(PAGE, reportOf("Scan", 1), true);
  expect(titlesOf(page)).toEqual(titlesOf(PAGE));
  expect(page.match(/Other CPU/g)).toHaveLength(1);
  expect(page).toMatch(/## The run\n\n[^#]*2030-01-02[^#]*Other CPU/);
});

test("a new row goes after the one before it in the run", () => {
  const rows = ["Scan", "New work"].flatMap((title) => reportOf(title, 1).rows);
  const titles = titlesOf(updatedPage(PAGE, reportOf("Scan", 1, { rows })));
  expect(titles).toEqual(
    titlesOf(PAGE).flatMap((one) => (one === "Scan" ? [one, "New work"] : one)),
  );
});

test("a further case of ours may be skipped, and the table says why", () => {
  const report = reportOf("Scan", 1);
  report.rows[0].cases.push({ name: "other", subject: "log", skipped: "no binding", figures: {} });
  expect(updatedPage(PAGE, report)).toContain("skipped: no binding");
});

test.each([
  [{ isQuick: true }, "--quick"],
  [{ peer: { samples: [], failed: "no" } }, "failed or did not run"],
  [{ peer: { samples: [], skipped: "no" } }, "failed or did not run"],
  [{ peer: null }, "failed or did not run"],
])("a run with %j is refused", (flaw, message) => {
  expect(() => updatedPage(PAGE, reportOf("Scan", 1, flaw))).toThrow(message);
});
