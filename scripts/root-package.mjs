import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { exclusively } from "./exclusively.mjs";
import { publishedPackages } from "./packages.mjs";
import { root, step, tools, unlessDone } from "./workspace.mjs";

/**
 * Builds the root package if it is stale, and returns the directory of its code. That is not dist/,
 * which in a checkout holds placeholders.
 */
export function buildRootPackage() {
  const home = join(tools, "commit-log");
  const [built, stamp] = [join(home, "dist"), join(home, "stamp")];
  exclusively(join(home, "claims"), () => {
    if (!existsSync(built)) rmSync(stamp, { force: true });
    unlessDone(stamp, inputs(), () => {
      for (const path of [stamp, built]) rmSync(path, { recursive: true, force: true });
      step("tsup", ["--out-dir", built]);
    });
  });
  return built;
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

/** @param {string} dir */
function pathsIn(dir, recursive = false) {
  return readdirSync(dir, { recursive, encoding: "utf8" }).map((name) => join(dir, name));
}
