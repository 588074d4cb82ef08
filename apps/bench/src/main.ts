import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { join } from "node:path";
import { benchmark } from "./benchmark.js";
import { chooseNode, rerunOn, STOP_SIGNALS } from "./install/node.js";
import { caseId } from "./model.js";
import { type Options, optionsOf, USAGE, UsageError } from "./options.js";
import { updatedPage } from "./report/page.js";
import type { Report } from "./report/results.js";
import { allRows } from "./rows/index.js";

function list({ selections }: Options): void {
  for (const { row, cases } of selections) {
    console.log(
      [`${row.id}: ${row.title}`, ...cases.map((one) => `  ${caseId(row, one)}`)].join("\n"),
    );
  }
}

function publish(outDir: string, pagePath: string): void {
  const report: Report = JSON.parse(readFileSync(join(outDir, "results.json"), "utf8"));
  const hasEveryRow = report.rows.length === allRows(false).length;
  writeFileSync(pagePath, updatedPage(readFileSync(pagePath, "utf8"), report, hasEveryRow));
  console.log(`Put ${report.rows.map(({ id }) => id).join(", ")} into ${pagePath}`);
}

/** Resolves to the exit status. However it ends, the data is removed. */
async function run(options: Options): Promise<number> {
  const node = chooseNode(options.node, console.error);
  if (node !== process.execPath) return rerunOn(node);
  const stop = new AbortController();
  for (const name of STOP_SIGNALS) process.on(name, () => stop.abort(name));
  process.stdout.on("error", () => stop.abort("SIGPIPE"));
  mkdirSync(options.outDir, { recursive: true });
  mkdirSync(options.dir, { recursive: true });
  const dataDir = mkdtempSync(join(options.dir, "data-"));
  try {
    return (await benchmark(options, dataDir, stop.signal)) ? 0 : 1;
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    return 128 + constants.signals[stop.signal.reason as NodeJS.Signals];
  } finally {
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
  }
}

try {
  const options = optionsOf(process.argv.slice(2));
  if (options.action === "help") console.log(USAGE);
  else if (options.action === "list") list(options);
  else if (options.pagePath !== undefined) publish(options.outDir, options.pagePath);
  else process.exitCode = await run(options);
} catch (error) {
  console.error(`bench: ${error instanceof Error ? error.message : error}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
