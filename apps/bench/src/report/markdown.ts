import { describeEnvironment } from "./environment.js";
import type { Report } from "./results.js";
import { asMarkdown } from "./table.js";
import { rowTable, targetsTable } from "./tables.js";

export function describeRuns({ runs, isQuick }: Pick<Report, "runs" | "isQuick">): string {
  const figures = runs === 1 ? "One run of each case" : `Medians of ${runs} interleaved runs`;
  return isQuick ? `${figures}, at a tenth of the full size` : figures;
}

export function markdownOf(report: Report): string {
  const targets = targetsTable(report.rows);
  const blocks = [
    `${describeRuns(report)}, each in a process of its own, after an untimed warm-up. ± is half ` +
      "the range of the runs. Records are 100 bytes unless a row says otherwise.",
    describeEnvironment(report.environment)
      .map((line) => `- ${line}`)
      .join("\n"),
    ...(targets.lines.length > 0 ? ["## Targets", asMarkdown(targets)] : []),
    ...report.rows.flatMap((row) => [`## ${row.title}`, row.method, asMarkdown(rowTable(row))]),
  ];
  return `${blocks.join("\n\n")}\n`;
}
