// Puts the rows of one run into a page of figures, and leaves those of other runs as they are.
import { describeEnvironment } from "./environment.js";
import { describeRuns } from "./markdown.js";
import type { Report, RowResult } from "./results.js";
import { asMarkdown } from "./table.js";
import { rowTable, targetsTable } from "./tables.js";

const TARGETS = /(?<=^## Targets\n\n)(?:\|.*\n)+/m;

/** A page shows whole rows at full size, and nothing less. */
function checkComplete({ isQuick, rows }: Report): void {
  if (isQuick) throw new Error("The figures of a --quick run are not for publishing.");
  for (const { id, cases, verdicts } of rows) {
    const isComplete =
      cases.every(({ failed, skipped }) => failed === undefined && skipped === undefined) &&
      verdicts.every(({ status, without }) => status !== "not measured" && without.length === 0);
    if (!isComplete) throw new Error(`Some cases of ${id} failed or did not run.`);
  }
}

function sectionOf(row: RowResult, report: Report): string {
  const run = [describeRuns(report), ...describeEnvironment(report.environment)].join(". ");
  const time = report.startedAt.slice(0, 16).replace("T", " at ");
  const blocks = [row.method, asMarkdown(rowTable(row)), `From the run of ${time} UTC. ${run}.`];
  return `## ${row.title}\n\n${blocks.join("\n\n")}\n`;
}

function withSection(page: string, row: RowResult, report: Report): string {
  const sections = page.split(/\n(?=## )/);
  const at = sections.findIndex((section) => section.startsWith(`## ${row.title}\n`));
  sections[at === -1 ? sections.length : at] = sectionOf(row, report);
  return sections.join("\n");
}

function cellsOf(line: string): string[] {
  const cells = line.slice(2, -2).split(" | ");
  return cells.map((cell) => cell.trim().replace(/\\(.)/g, "$1"));
}

/** Each row's targets take the place of its old ones, or go last. */
function withTargets(table: string, rows: RowResult[]): string {
  let lines = table.trimEnd().split("\n").slice(2).map(cellsOf);
  for (const row of rows) {
    const isOld = ([work = ""]: string[]) => `${work}: `.startsWith(`${row.title}: `);
    const at = lines.some(isOld) ? lines.findIndex(isOld) : lines.length;
    lines = lines.filter((line) => !isOld(line)).toSpliced(at, 0, ...targetsTable([row]).lines);
  }
  return `${asMarkdown({ ...targetsTable([]), lines })}\n`;
}

/** `page` with the report's tables and targets. Each of those tables says which run it is from. */
export function updatedPage(page: string, report: Report): string {
  checkComplete(report);
  const text = page.replaceAll("\r\n", "\n");
  if (!TARGETS.test(text)) throw new Error('The page has no table under "## Targets".');
  return report.rows.reduce(
    (updated, row) => withSection(updated, row, report),
    text.replace(TARGETS, (table) => withTargets(table, report.rows)),
  );
}
