// Puts the rows of one run into a page of figures, and leaves those of other runs as they are.
import { describeEnvironment } from "./environment.js";
import { describeRuns } from "./markdown.js";
import type { Report, RowResult } from "./results.js";
import { asMarkdown } from "./table.js";
import { rowTable } from "./tables.js";

/**
 * A page shows rows at full size, with every rival. A case of ours may be skipped, as one that needs
 * mmap-io is on another Node than the workspace's, unless the row is about it. The table says why.
 */
function checkComplete({ isQuick, rows }: Report): void {
  if (isQuick) throw new Error("The figures of a --quick run are not for publishing.");
  for (const { id, cases, verdicts } of rows) {
    const isComplete =
      cases.some(({ skipped }) => skipped === undefined) &&
      cases.every(({ failed }) => failed === undefined) &&
      cases.every(({ skipped, subject }) => skipped === undefined || subject === "log") &&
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

/**
 * `page` with the report's tables, each of which says which run it is from. The page is for users,
 * and so gets no targets. A new table goes after the one before it in the run, or else last.
 */
export function updatedPage(page: string, report: Report): string {
  checkComplete(report);
  const sections = page.replaceAll("\r\n", "\n").split(/\n(?=## )/);
  let next = sections.length;
  for (const row of report.rows) {
    const found = sections.findIndex((section) => section.startsWith(`## ${row.title}\n`));
    const at = found === -1 ? next : found;
    sections.splice(at, found === -1 ? 0 : 1, sectionOf(row, report));
    next = at + 1;
  }
  return sections.join("\n");
}
