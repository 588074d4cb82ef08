// A whole run: install, measure, report.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installPacked } from "./install/packed.js";
import { installPeers, PEERS_DIR } from "./install/peers.js";
import { PEERS } from "./model.js";
import type { Options, Selection } from "./options.js";
import { chartOf } from "./report/chart.js";
import { describeEnvironment, environmentOf } from "./report/environment.js";
import { describeRuns, markdownOf } from "./report/markdown.js";
import { Progress } from "./report/progress.js";
import { type Report, type RowResult, resultOf } from "./report/results.js";
import { asText } from "./report/table.js";
import { rowTable, targetsTable } from "./report/tables.js";
import { hottest } from "./run/profile.js";
import { Runner, runsOf } from "./run/runner.js";

async function install({ selections, isPacked }: Options, signal: AbortSignal) {
  const subjects = selections.flatMap(({ cases }) => cases.map(({ subject }) => subject));
  const wanted = PEERS.filter((name) => subjects.includes(name));
  const installation = { signal, say: console.error };
  const missing = await installPeers(wanted, installation);
  const packedDir = isPacked ? await installPacked(installation) : undefined;
  const peers = wanted.filter((name) => !missing.has(name));
  return { sources: { packedDir, peersDir: PEERS_DIR }, peers, missing };
}

/** Prints each row as soon as it is measured. */
async function measure(selections: Selection[], runner: Runner, progress: Progress) {
  const toRun = selections.map(({ row, cases }) => ({ ...row, cases }));
  const results: RowResult[] = [];
  for (const [at, { row, cases }] of selections.entries()) {
    const measured = await runner.measure({ ...row, cases }).finally(() => progress.clear());
    runner.keepFixturesFor(toRun.slice(at + 1));
    const result = resultOf(row, measured);
    results.push(result);
    console.log(`\n${progress.status} ${row.title}\n${asText(rowTable(result))}`);
    for (const { name, failed } of result.cases) {
      if (failed !== undefined) console.error(`\n${name} failed: ${failed}`);
    }
  }
  return results;
}

function publish(report: Report, outDir: string): void {
  const targets = targetsTable(report.rows);
  if (targets.lines.length > 0) console.log(`\nTargets\n${asText(targets)}`);
  console.log();
  const files = {
    "results.json": `${JSON.stringify(report, null, 2)}\n`,
    "results.md": markdownOf(report),
    "chart.svg": chartOf(report),
  };
  for (const [name, contents] of Object.entries(files)) {
    const path = join(outDir, name);
    // An earlier run's chart must not pass for this one's.
    rmSync(path, { force: true });
    if (contents === undefined) continue;
    writeFileSync(path, contents);
    console.log(`Wrote ${path}`);
  }
}

/** Resolves to whether no case failed. A missed target is a result, not a failure. */
export async function benchmark(
  options: Options,
  dataDir: string,
  signal: AbortSignal,
): Promise<boolean> {
  const { selections, runs, isQuick, outDir } = options;
  const { sources, peers, missing } = await install(options, signal);
  const environment = await environmentOf(sources, dataDir, peers);
  console.log([...describeEnvironment(environment), describeRuns(options)].join("\n"));

  const started = new Date();
  const total = selections
    .flatMap(({ row, cases }) => cases.map((of) => runsOf(row, of, runs)))
    .reduce((sum, count) => sum + count, 0);
  const progress = new Progress(total);
  const profileDir = options.action === "profile" ? outDir : undefined;
  const runner = new Runner({
    runs,
    isQuick,
    sources,
    dataDir,
    profileDir,
    missing,
    progress,
    signal,
  });
  const rows = await measure(selections, runner, progress);

  const durationSeconds = Math.round((Date.now() - started.getTime()) / 1000);
  if (profileDir === undefined) {
    publish(
      { startedAt: started.toISOString(), durationSeconds, isQuick, runs, environment, rows },
      outDir,
    );
  }
  for (const path of runner.profiles) console.log(`\nWrote ${path}\n${hottest(path)}`);
  return rows.every(({ cases }) => cases.every(({ failed }) => failed === undefined));
}
