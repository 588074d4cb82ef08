// Shows that the crash suite can fail: in a temporary copy, takes away one safeguard at a time.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

interface Mutant {
  name: string;
  package: string;
  file: string;
  /** Must occur exactly once. */
  from: string;
  to: string;
}

/** The part of Vitest's JSON report that is read here. */
interface SuiteReport {
  success: boolean;
  numPassedTests: number;
  testResults: { assertionResults: { title: string; failureMessages: string[] }[] }[];
}

const MUTANTS: Mutant[] = [
  {
    name: "the file sync",
    package: "store",
    file: "store.ts",
    from: "await this.file.sync();",
    to: "await undefined;",
  },
  {
    name: "the directory sync",
    package: "log",
    file: "directory/manifest-file.ts",
    from: "await fs.syncDirectory(dir);",
    to: "",
  },
  {
    name: "the sync of a spare",
    package: "store",
    file: "spare.ts",
    from: "await file.sync();",
    to: "",
  },
  {
    name: "a roll's wait for its first round",
    package: "log",
    file: "directory/manifest-file.ts",
    from: "await filesReady;",
    to: "",
  },
  {
    name: "the checksum check",
    package: "store",
    file: "entry.ts",
    from: "return sum === this.#seed(position + sizeBytes);",
    to: "return true;",
  },
  {
    name: "the flag that ends a batch",
    package: "store",
    file: "store.ts",
    from: "(endsBatch ? ENDS_BATCH : 0)",
    to: "ENDS_BATCH",
  },
  {
    name: "the cut of blank space before a roll",
    package: "log",
    file: "write/roller.ts",
    from: "active.giveBackSpace();",
    to: "",
  },
  {
    name: "the end of the space for mapped writes",
    package: "store",
    file: "mapped-writer.ts",
    from: " || position + length > this.#end",
    to: "",
  },
  {
    name: "format 2 for headers",
    package: "log",
    file: "write/format-upgrade.ts",
    from: "batch.some(hasHeaders)",
    to: "false",
  },
  {
    name: "the producers' snapshot before a trim",
    package: "log",
    file: "maintenance/trim.ts",
    from: "...writer.producers.changesToRemove(manifest, firstOffset)",
    to: "",
  },
  {
    name: "the producers' snapshot before a compaction",
    package: "log",
    file: "maintenance/compaction.ts",
    from: "writer.producers.changesToRemove(manifest, end)",
    to: "undefined",
  },
  {
    name: "the producers' forgetting of a failed call",
    package: "log",
    file: "write/appender.ts",
    from: "this.#producers.rewind(offset);",
    to: "",
  },
  {
    name: "a repeat's wait for its first call",
    package: "log",
    file: "write/gate.ts",
    from: "while (offset >= appender.nextOffset)",
    to: "while (false)",
  },
  {
    name: "the key index's forgetting of a failed call",
    package: "log",
    file: "write/appender.ts",
    from: "this.keyIndex?.truncate(offset);",
    to: "",
  },
  {
    name: "the order of calls behind a held one",
    package: "log",
    file: "write/gate.ts",
    from: "this.#held.length === 0 ? this.#pass(batch, terms, nowMs) : undefined",
    to: "this.#pass(batch, terms, nowMs)",
  },
  {
    name: "a shared log's producer in a resend",
    package: "shared",
    file: "client/outbox.ts",
    from: "const request: Append = {",
    to: "if (group.sentSince !== undefined) this.#producer = newProducer(); const request: Append = {",
  },
  {
    name: "a shared log's resend to itself after a takeover",
    package: "shared",
    file: "client/outbox.ts",
    from: "holder === route && group.sentSince === undefined",
    to: "holder === route",
  },
];

/** Given more arguments, Vitest runs those tests instead. */
function testsFor(mutant: Mutant): string[] {
  if (process.argv.length > 2) return process.argv.slice(2);
  return [`apps/torture/test/${mutant.package === "shared" ? "shared" : "simulated"}`];
}

/** With MUTANTS set, only those whose names match it are tried. */
const chosen = MUTANTS.filter(({ name }) => new RegExp(process.env.MUTANTS ?? "").test(name));
const root = fileURLToPath(new URL("../../..", import.meta.url));
const copy = mkdtempSync(join(tmpdir(), "log-mutants-"));

/** Links between the packages are relative, so in the copy they lead to the copy. */
function copyWorkspace(): void {
  const settings = readdirSync(root).filter((name) => /\.(json|ts)$/.test(name));
  for (const path of [...settings, "packages", "apps/torture", "scripts", "tests"]) {
    cpSync(join(root, path), join(copy, path), { recursive: true, verbatimSymlinks: true });
  }
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
}

function runTool(tool: string, args: string[], cwd: string) {
  // These tests start no server, so the copy need not fetch one.
  const env = { NATS_SERVER: "nats-server", CRASHES: "all", SHARED_KILLS: "50", ...process.env };
  return spawnSync(join(root, "node_modules/.bin", tool), args, { cwd, env, encoding: "utf8" });
}

function runSuite(tests: string[]): SuiteReport {
  const path = join(copy, "report.json");
  rmSync(path, { force: true });
  runTool("vitest", ["run", "--bail=1", "--reporter=json", `--outputFile=${path}`, ...tests], copy);
  return JSON.parse(readFileSync(path, "utf8"));
}

/** The first test that failed, and why. A suite that could not even load has none. */
function firstFailure({ testResults }: SuiteReport): string | undefined {
  const results = testResults.flatMap(({ assertionResults }) => assertionResults);
  const failed = results.find(({ failureMessages }) => failureMessages.length > 0);
  return failed && `${failed.title}\n${failed.failureMessages[0]?.split("\n    at ")[0]}`;
}

function rebuild(mutant: Mutant, edit: (source: string) => string): void {
  const path = join("packages", mutant.package, "src", mutant.file);
  writeFileSync(join(copy, path), edit(readFileSync(join(root, path), "utf8")));
  const { status, stderr } = runTool("tsup", [], join(copy, "packages", mutant.package));
  if (status !== 0) throw new Error(`Cannot build ${path}: ${stderr}`);
}

function isCaught(mutant: Mutant): boolean {
  rebuild(mutant, (source) => {
    if (source.split(mutant.from).length === 2) return source.replace(mutant.from, mutant.to);
    throw new Error(`${mutant.file} no longer has exactly one "${mutant.from}". Update MUTANTS.`);
  });
  const failure = firstFailure(runSuite(testsFor(mutant)));
  rebuild(mutant, (source) => source);
  const verdict = failure === undefined ? "NOT CAUGHT" : `caught by ${failure}`;
  console.log(`Without ${mutant.name}: ${verdict.replaceAll("\n", "\n    ")}`);
  return failure !== undefined;
}

try {
  // There pnpm's links are absolute, so the copy's tests would run on the unchanged packages.
  if (process.platform === "win32") throw new Error("The mutants cannot be run on Windows.");
  if (chosen.length === 0) throw new Error(`No mutant matches ${process.env.MUTANTS}.`);
  copyWorkspace();
  const control = runSuite([...new Set(chosen.flatMap(testsFor))]);
  if (!control.success) throw new Error(`The suite fails unchanged: ${firstFailure(control)}`);
  console.log(`Unchanged: all ${control.numPassedTests} tests pass.`);
  if (!chosen.map(isCaught).every(Boolean)) process.exitCode = 1;
} finally {
  rmSync(copy, { recursive: true, force: true });
}
