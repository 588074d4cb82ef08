import { describe, expect, test } from "vitest";
import { chartOf } from "../src/report/chart.js";
import { resultOf } from "../src/report/results.js";
import { asMarkdown, asText } from "../src/report/table.js";
import { rowTable, targetsTable } from "../src/report/tables.js";

const SUBJECT_OF = { "@log": "log", slow: "lmdb", fast: "classic-level", loop: "bare" };
const THREE_TIMES = { of: "@log", against: "fastest peer", bound: "at least", value: 3 };

/** `measured` gives each case that ran its rates, or the reason that it has none. */
function result(measured, more = {}) {
  const cases = Object.entries(SUBJECT_OF).map(([name, subject]) => ({ name, subject }));
  const metrics = [{ key: "rate", label: "Rate", unit: "records/s" }];
  const row = { id: "row", title: "Work", metrics, cases, isHeadline: true, ...more };
  const outcomes = Object.entries(measured).map(([name, rates]) => ({
    of: cases.find((one) => one.name === name),
    ...(Array.isArray(rates)
      ? { samples: rates.map((rate) => ({ rate })) }
      : { samples: [], ...rates }),
  }));
  return resultOf(row, outcomes);
}

function verdict(target, measured) {
  return targetsTable([result(measured, { targets: [target] })]).lines[0].slice(2);
}

describe("targets", () => {
  test("compare medians with the fastest peer, which a bare loop is not", () => {
    const measured = { "@log": [1, 600, 700], slow: [100, 100, 900], fast: [200], loop: [5000] };
    expect(verdict(THREE_TIMES, measured)).toEqual(["3.00 × fast", "met"]);
    expect(verdict({ ...THREE_TIMES, against: "fastest bare loop" }, measured)).toEqual([
      "0.12 × loop",
      "missed",
    ]);
  });

  test("may name one peer, although another is faster", () => {
    const measured = { "@log": [600], slow: [100], fast: [300] };
    expect(verdict({ ...THREE_TIMES, against: "lmdb" }, measured)).toEqual(["6.00 × slow", "met"]);
  });

  test("never round a miss up to the target", () => {
    expect(verdict(THREE_TIMES, { "@log": [2999], slow: [1], fast: [1000] })).toEqual([
      "2.99 × fast",
      "missed",
    ]);
    const atMost = { of: "@log", against: { name: "slow" }, bound: "at most", value: 2 };
    expect(verdict(atMost, { "@log": [2001], slow: [1000] })).toEqual(["2.01 × slow", "missed"]);
  });

  test("name the peers that did not run", () => {
    expect(verdict(THREE_TIMES, { "@log": [400], slow: [100] })[1]).toBe("met, without fast");
    expect(verdict(THREE_TIMES, { "@log": [400], fast: { skipped: "no" } })[1]).toBe(
      "not measured",
    );
    expect(verdict(THREE_TIMES, { "@log": { failed: "no" }, fast: [1] })[1]).toBe("not measured");
  });

  test("may bound a figure itself", () => {
    const under = { of: "@log", bound: "under", value: 10 };
    expect(verdict(under, { "@log": [9.9] })[1]).toBe("met");
    expect(verdict(under, { "@log": [10] })[1]).toBe("missed");
  });

  test("are missed if a single run breaks a condition", () => {
    const provided = [
      { metric: "rate", bound: "at least", value: 10, otherwise: "too few" },
      { metric: "rate", bound: "at most", value: 99, otherwise: "too many" },
      { metric: "absent", bound: "at most", value: 0, otherwise: "never said" },
    ];
    const target = { of: "@log", bound: "at least", value: 20, provided };
    expect(verdict(target, { "@log": [10, 50, 99] })[1]).toBe("met");
    expect(verdict(target, { "@log": [9, 50, 50] })[1]).toBe("missed: too few");
    expect(verdict(target, { "@log": [50, 50, 100] })[1]).toBe("missed: too many");
  });
});

describe("tables", () => {
  test("align figures, and say why one is missing", () => {
    const row = result(
      {
        "@log": [1_111_111, 1_234_567, 1_358_023],
        slow: { failed: "Error: x\n at y" },
        fast: { skipped: "z" },
      },
      { absent: { other: "cannot" } },
    );
    expect(asText(rowTable(row)).split("\n")).toEqual([
      "  Case              Rate   Notes",
      "  @log    1,230,000 ±10%",
      "  slow                     FAILED: Error: x",
      "  fast                     skipped: z",
      "  other                    left out: cannot",
    ]);
  });

  test("in Markdown drop empty columns and keep text as text", () => {
    const columns = [
      { heading: "Case" },
      { heading: "Rate", isNumeric: true },
      { heading: "Notes" },
    ];
    expect(asMarkdown({ columns, lines: [["a|<b>", "7", ""]] }).split("\n")).toEqual([
      "| Case    | Rate |",
      "| ------- | ---: |",
      "| a\\|\\<b> |    7 |",
    ]);
  });
});

describe("the chart", () => {
  const chart = (...rows) =>
    chartOf({ rows, runs: 5, isQuick: false, environment: { cpu: "A&B" } });

  test("draws ours, then peers by speed, then bare loops, to one scale", () => {
    const svg = chart(result({ loop: [1000], slow: [100], fast: [250], "@log": [500] }));
    const bars = [...svg.matchAll(/<rect class="(log|peer|bare)".* width="([\d.]+)"/g)];
    const longest = Number(bars.at(-1)[2]);
    expect(bars.map(([, kind, width]) => [kind, width / longest])).toEqual([
      ["log", 0.5],
      ["peer", 0.25],
      ["peer", 0.1],
      ["bare", 1],
    ]);
  });

  test("keeps text as text", () => {
    const svg = chart(result({ "@log": [1] }, { title: "<script>" }));
    expect(svg).toContain("&#60;script&#62;");
    expect(svg).toContain("A&#38;B");
  });

  test("is not made without a headline figure", () => {
    expect(
      chart(result({ "@log": [1] }, { isHeadline: false }), result({ fast: { skipped: "no" } })),
    ).toBeUndefined();
  });
});
