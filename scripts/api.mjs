// Usage: node scripts/api.mjs [--update]. Compares each library's public types with its report in
// api/, and its exports with the placeholders in dist/. With --update it rewrites both.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { isLibrary, publishedPackages } from "./packages.mjs";
import { placeholders } from "./placeholders.mjs";
import { build, root, tools } from "./workspace.mjs";

const { values } = parseArgs({ options: { update: { type: "boolean" } } });
build("build", "build:types");
// It needs TypeScript, which the build has only now installed.
const { apiReport } = await import("./api-report.mjs");

const expected = await placeholders();
for (const pkg of publishedPackages().filter(isLibrary)) {
  expected[`api/${basename(pkg.dir)}.d.ts`] = apiReport(pkg);
}

/** @param {string} target */
function writeAll(target) {
  for (const dir of ["api", "dist"]) {
    rmSync(join(target, dir), { recursive: true, force: true });
    mkdirSync(join(target, dir), { recursive: true });
  }
  for (const [path, text] of Object.entries(expected)) {
    writeFileSync(join(target, path), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
}

/** @param {string} path */
function isStale(path) {
  const file = join(root, path);
  return !existsSync(file) || readFileSync(file, "utf8") !== expected[path];
}

function compare() {
  const reports = readdirSync(join(root, "api")).map((name) => `api/${name}`);
  const stale = [...new Set([...reports, ...Object.keys(expected)])].filter(isStale);
  if (stale.length === 0) return console.log("The public types match api/.");
  const fresh = join(tools, "api");
  writeAll(fresh);
  // Only to show the difference, so it does not matter if there is no git.
  const diff = ["--no-pager", "diff", "--no-index", "api", join(fresh, "api")];
  spawnSync("git", diff, { cwd: root, stdio: "inherit" });
  console.error(`Out of date: ${stale.join(", ")}. If that is meant, run: npm run api:update`);
  process.exitCode = 1;
}

if (values.update) writeAll(root);
else compare();
