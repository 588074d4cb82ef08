// Builds the root package, if it is stale. npm runs this twice when it installs from git. Any other
// install in the checkout runs it too, though the workspace's own set-up has no use for it.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { publishedPackages } from "./packages.mjs";
import { root, step, tools, unlessDone } from "./workspace.mjs";

const dist = join(root, "dist");
const stamp = join(tools, "root-package");

/** @param {string} dir */
function pathsIn(dir, recursive = false) {
  return readdirSync(dir, { recursive, encoding: "utf8" }).map((name) => join(dir, name));
}

/** The published packages' sources, and the configuration beside them and at the root. */
function inputs() {
  return publishedPackages()
    .flatMap(({ dir }) => [join(dir, "package.json"), ...pathsIn(join(dir, "src"), true)])
    .concat(pathsIn(root).filter((path) => /(?<!package-lock)\.(ts|json|yaml)$/.test(path)))
    .filter((path) => statSync(path).isFile())
    .map((path) => `${path}\n${readFileSync(path, "utf8")}`)
    .join("\n");
}

if (process.env.COMMIT_LOG_SKIP_PREPARE === undefined) {
  mkdirSync(tools, { recursive: true });
  if (!existsSync(dist)) rmSync(stamp, { force: true });
  unlessDone(stamp, inputs(), () => {
    for (const path of [stamp, dist]) rmSync(path, { recursive: true, force: true });
    step("tsup", []);
  });
}
