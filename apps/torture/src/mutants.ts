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
import { MUTANTS, type Mutant } from "./mutant-list.js";

/** The part of Vitest's JSON report that is read here. */
interface SuiteReport {
  success: boolean;
  numPassedTests: number;
  testResults: { assertionResults: { title: string; failureMessages: string[] }[] }[];
}

/** Given more arguments, Vitest runs those tests instead. */
function testsFor(mutant: Mutant): string[] {
  if (process.argv.length > 2) return process.argv.slice(2);
  const suite = mutant.package === "shared" ? "shared" : "simulated";
  return [mutant.tests ?? `apps/torture/test/${suite}`];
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
