// What the tables say, whether they go to a terminal or into Markdown.
import type { Metric } from "../model.js";
import { digits, formatValue } from "./format.js";
import type { CaseResult, RowResult, Verdict } from "./results.js";
import type { Table } from "./table.js";

function figureOf({ figures }: CaseResult, { key, unit }: Metric): string {
  const figure = figures[key];
  if (figure === undefined) return "";
  const value = formatValue(figure.median, unit);
  return figure.samples.length < 2 ? value : `${value} ±${Math.round(figure.spread * 100)}%`;
}

function noteOf({ skipped, failed, note = "" }: CaseResult): string {
  if (failed !== undefined) return `FAILED: ${failed.split("\n")[0]}`;
  return skipped === undefined ? note : `skipped: ${skipped}`;
}

export function rowTable({ metrics, cases, absent = {} }: RowResult): Table {
  return {
    columns: [
      { heading: "Case" },
      ...metrics.map(({ label }) => ({ heading: label, isNumeric: true })),
      { heading: "Notes" },
    ],
    lines: [
      ...cases.map((one) => [
        one.name,
        ...metrics.map((metric) => figureOf(one, metric)),
        noteOf(one),
      ]),
      ...Object.entries(absent).map(([name, why]) => [
        name,
        ...metrics.map(() => ""),
        `left out: ${why}`,
      ]),
    ],
  };
}

function goalOf({ target: { bound, value, against }, metric }: Verdict): string {
  if (against === undefined) return `${bound} ${formatValue(value, metric.unit)}`;
  return `${bound} ${digits(value)} × ${typeof against === "string" ? against : against.name}`;
}

/** Rounds toward a miss, so that a missed target never looks met. */
function measuredOf({ target, metric, value, rival }: Verdict): string {
  if (value === undefined) return "";
  const round = target.bound === "at least" ? Math.floor : Math.ceil;
  const shown = (round(Number((value * 100).toFixed(6))) / 100).toFixed(2);
  if (rival !== undefined) return `${shown} × ${rival}`;
  return metric.unit === "ratio" ? shown : `${shown} ${metric.unit}`;
}

function statusOf({ status, without, broken }: Verdict): string {
  if (broken.length > 0) return `${status}: ${broken.join("; ")}`;
  const isPartial = status !== "not measured" && without.length > 0;
  return isPartial ? `${status}, without ${without.join("; ")}` : status;
}

function workOf(row: RowResult, { target, metric }: Verdict): string {
  const details = [
    ...(target.of === "@log" ? [] : [target.of.replace("@log, ", "")]),
    ...(row.metrics.length > 1 ? [metric.label.toLowerCase()] : []),
  ];
  return details.length === 0 ? row.title : `${row.title}: ${details.join(", ")}`;
}

export function targetsTable(rows: RowResult[]): Table {
  return {
    columns: ["Work", "Target", "Measured", "Result"].map((heading) => ({ heading })),
    lines: rows.flatMap((row) =>
      row.verdicts.map((verdict) => [
        workOf(row, verdict),
        goalOf(verdict),
        measuredOf(verdict),
        statusOf(verdict),
      ]),
    ),
  };
}
