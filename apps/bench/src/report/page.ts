// Puts the rows of one run into a page of figures, and leaves those of other runs as they are.
import { describeEnvironment } from "./environment.js";
import { describeRuns } from "./markdown.js";
import type { Report } from "./results.js";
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

interface Section {
  title: string;
  blocks: string[];
}

function runOf(report: Report): { time: string; facts: string[] } {
  const time = `${report.startedAt.slice(0, 16).replace("T", " at ")} UTC`;
  return { time, facts: [describeRuns(report), ...describeEnvironment(report.environment)] };
}

/** A run of every row is described once. One of fewer is named under each of its tables. */
function sectionsOf(report: Report, hasEveryRow: boolean): Section[] {
  const { time, facts } = runOf(report);
  const footer = hasEveryRow ? [] : [`From the run of ${time}. ${facts.join(". ")}.`];
  const tables = report.rows.map((row) => ({
    title: row.title,
    blocks: [row.method, asMarkdown(rowTable(row)), ...footer],
  }));
  const blocks = [
    `The chart, and every table that names no other run, come from the run of ${time}.`,
    facts.map((fact) => `- ${fact}`).join("\n"),
  ];
  return hasEveryRow ? [{ title: "The run", blocks }, ...tables] : tables;
}

/**
 * `page` with the report's tables. It is for users, and so gets no targets. A new section goes after
 * the one before it in the run, or else last.
 */
export function updatedPage(page: string, report: Report, hasEveryRow = false): string {
  checkComplete(report);
  const sections = page.replaceAll("\r\n", "\n").split(/\n(?=## )/);
  let next = sections.length;
  for (const { title, blocks } of sectionsOf(report, hasEveryRow)) {
    const found = sections.findIndex((section) => section.startsWith(`## ${title}\n`));
    const at = found === -1 ? next : found;
    sections.splice(at, found === -1 ? 0 : 1, `## ${title}\n\n${blocks.join("\n\n")}\n`);
    next = at + 1;
  }
  return sections.join("\n");
}
