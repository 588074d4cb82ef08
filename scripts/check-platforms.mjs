// Usage: node scripts/check-platforms.mjs [--quick] [group...]. Runs the packed packages on other
// systems, runtimes, bundlers and package managers, and fetches each of those as it needs it.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Projects } from "./package-checks/project.mjs";
import { packAll } from "./tarballs.mjs";
import { root } from "./workspace.mjs";

/**
 * What a group is given. A group is a `<name>.check.mjs` in platform-checks, whose `check` declares
 * its tests with node:test.
 * @typedef {object} Setting
 * @property {string} dir Scratch space, removed at the end.
 * @property {import("./tarballs.mjs").Tarball[]} tarballs
 * @property {Projects} projects
 * @property {boolean} quick Whether to run only as much as fits in CI.
 */

const SUFFIX = ".check.mjs";
const known = readdirSync(join(root, "scripts/platform-checks"))
  .filter((name) => name.endsWith(SUFFIX))
  .map((name) => name.slice(0, -SUFFIX.length));
const { values, positionals } = parseArgs({
  options: { quick: { type: "boolean" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no group ${JSON.stringify(unknown)}. The groups: ${known.join(", ")}.`);
  process.exit(2);
}

const dir = mkdtempSync(join(tmpdir(), "log-platforms-"));
process.on("exit", () => rmSync(dir, { recursive: true, force: true }));

/** @type {{ check(setting: Setting): void }[]} */
const groups = await Promise.all(
  (positionals.length > 0 ? positionals : known).map(
    (name) => import(`./platform-checks/${name}${SUFFIX}`),
  ),
);
const tarballs = packAll(dir);
const projects = new Projects(dir, tarballs);
for (const { check } of groups) check({ dir, tarballs, projects, quick: values.quick === true });
