import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { INSTALL_DIR, ROOT } from "./install/command.js";
import { PINNED_NODE, type WantedNode } from "./install/node.js";
import { type Case, caseId, type Row, SUBJECTS } from "./model.js";
import { allRows } from "./rows/index.js";

export const USAGE = `Usage: npm run bench -- [flags]

  --quick               the chart's rows, or --rows, at a tenth of the size, once: under a minute
  --rows <a,b>          only these rows; "append" takes every row that begins with "append-"
  --subjects <a,b>      only these of: ${SUBJECTS.join(", ")}
  --runs <n>            runs of each case (5, or 1 with --quick)
  --node <which>        run on this release of Node, this program, or "current" (${PINNED_NODE})
  --workspace           load @log from the workspace, without packing and installing it
  --profile <row/case>  run one case once, and write a CPU profile of each timed part
  --dir <path>          keep the data on this disk (.tools/bench)
  --out <path>          write results.json, results.md and chart.svg here (apps/bench/results)
  --publish <page>      run nothing: put the rows of results.json in --out into this page
  --list                name the rows and their cases
  --help

Example: npm run bench -- --rows scan,random-read --subjects log,lmdb`;

const FLAGS = {
  quick: { type: "boolean" },
  rows: { type: "string" },
  subjects: { type: "string" },
  runs: { type: "string" },
  node: { type: "string" },
  workspace: { type: "boolean" },
  profile: { type: "string" },
  dir: { type: "string" },
  out: { type: "string" },
  publish: { type: "string" },
  list: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

export class UsageError extends Error {}

/** A row, and those of its cases that are to run. */
export interface Selection {
  row: Row;
  cases: Case[];
}

export interface Options {
  action: "help" | "list" | "profile" | "measure";
  selections: Selection[];
  runs: number;
  isQuick: boolean;
  isPacked: boolean;
  node: WantedNode;
  dir: string;
  outDir: string;
  /** The page to put the last run's rows into, in place of a run. */
  pagePath: string | undefined;
}

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: FLAGS }).values;
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** The members of `known` that a list with commas names, or all of them without a list. */
function named(what: string, list: string | undefined, known: readonly string[]): string[] {
  return (list?.split(",") ?? known).flatMap((word) => {
    const matches = known.filter((name) => name === word || name.startsWith(`${word}-`));
    if (matches.length > 0) return matches;
    throw new UsageError(
      `There is no ${what} ${JSON.stringify(word)}. There are: ${known.join(", ")}.`,
    );
  });
}

function select(flags: ReturnType<typeof parse>): Selection[] {
  const isNarrowed = flags.rows !== undefined || flags.profile !== undefined;
  const rows = allRows(flags.quick ?? false).filter(
    ({ isHeadline }) => isHeadline || isNarrowed || !flags.quick,
  );
  const ids = named(
    "row",
    flags.rows,
    rows.map(({ id }) => id),
  );
  const subjects = named("subject", flags.subjects, SUBJECTS);
  const isWanted = (row: Row, one: Case) =>
    subjects.includes(one.subject) &&
    (flags.profile === undefined || flags.profile === caseId(row, one));
  const selections = rows
    .filter(({ id }) => ids.includes(id))
    .map((row) => ({ row, cases: row.cases.filter((one) => isWanted(row, one)) }))
    .filter(({ cases }) => cases.length > 0);
  if (selections.length === 0) throw new UsageError("No case matches. --list names them all.");
  return selections;
}

function runsOf({ runs, quick, profile }: ReturnType<typeof parse>): number {
  if (runs !== undefined && !/^[1-9]\d{0,2}$/.test(runs)) {
    throw new UsageError(`--runs takes a number from 1 to 999, not ${JSON.stringify(runs)}.`);
  }
  return profile === undefined ? Number(runs ?? (quick ? 1 : 5)) : 1;
}

/** npm runs scripts at the top of the repository, and says where the user was. */
function pathOf(path: string): string {
  return resolve(process.env.INIT_CWD ?? ".", path);
}

function nodeOf(flag: string | undefined): WantedNode {
  if (flag === undefined || flag === "current") return flag ?? "pinned";
  if (/^\d+(\.\d+){0,2}$/.test(flag)) return { version: flag };
  if (/[\\/]/.test(flag)) return { path: pathOf(flag) };
  throw new UsageError(
    `--node takes a release such as 22, a path, or "current", not ${JSON.stringify(flag)}.`,
  );
}

export function optionsOf(args: string[]): Options {
  const flags = parse(args);
  const work = flags.profile === undefined ? "measure" : "profile";
  return {
    action: flags.help ? "help" : flags.list ? "list" : work,
    selections: select(flags),
    runs: runsOf(flags),
    isQuick: flags.quick ?? false,
    isPacked: !flags.workspace,
    node: nodeOf(flags.node),
    // Not the system's temporary directory, which is often in memory.
    dir: pathOf(flags.dir ?? INSTALL_DIR),
    outDir: pathOf(flags.out ?? join(ROOT, "apps", "bench", "results")),
    pagePath: flags.publish === undefined ? undefined : pathOf(flags.publish),
  };
}
