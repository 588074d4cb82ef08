// Usage: node scripts/api.mjs [--update]. Compares each library's public types with its report in
// api/, or with --update rewrites the reports.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { isLibrary, publishedPackages } from "./packages.mjs";
import { build, root } from "./workspace.mjs";

const { values } = parseArgs({ options: { update: { type: "boolean" } } });
build("build:types");
// It needs TypeScript, which the build has only now installed.
const { apiReport } = await import("./api-report.mjs");

/** @param {string} target */
function writeReports(target) {
  rmSync(target, { recursive: true, force: true });
  mkdirSync(target);
  for (const pkg of publishedPackages().filter(isLibrary)) {
    writeFileSync(join(target, `${basename(pkg.dir)}.d.ts`), apiReport(pkg));
  }
}

function compare() {
  const built = mkdtempSync(join(tmpdir(), "log-api-"));
  writeReports(built);
  const { status } = spawnSync("diff", ["-ruN", "api", built], { cwd: root, stdio: "inherit" });
  rmSync(built, { recursive: true });
  if (status === 0) return console.log("The public types match api/.");
  console.error("The public types differ from api/. If that is meant, run: npm run api:update");
  process.exitCode = 1;
}

if (values.update) writeReports(join(root, "api"));
else compare();
