// The library as it was first released, built from its commit and kept in .tools.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root, tools } from "../scripts/paths.mjs";
import { IS_WINDOWS, withSlashes } from "./support.js";

const COMMIT = "9910d20";
const BUNDLE = join(tools, `release-${COMMIT}.cjs`);
const require = createRequire(import.meta.url);

/** Why release 1 cannot be had here, if it cannot. */
export function whyNoRelease1() {
  if (IS_WINDOWS) return "Release 1 does not run on Windows.";
  if (existsSync(BUNDLE)) return undefined;
  if (spawnSync("git", ["cat-file", "-e", `${COMMIT}^{commit}`], { cwd: root }).status === 0) {
    return undefined;
  }
  return `This checkout lacks release 1's commit, ${COMMIT}. Try git fetch --unshallow.`;
}

/** Its `@log/log`. */
export function release1() {
  if (!existsSync(BUNDLE)) build();
  return require(BUNDLE);
}

function build() {
  mkdirSync(tools, { recursive: true });
  const work = mkdtempSync(join(tools, "release-"));
  try {
    // An index of its own leaves the checkout's alone.
    const options = { cwd: root, env: { ...process.env, GIT_INDEX_FILE: join(work, "index") } };
    const packages = join(work, "packages");
    execFileSync("git", ["read-tree", `${COMMIT}:packages`], options);
    execFileSync("git", ["checkout-index", "--all", `--prefix=${withSlashes(packages)}/`], options);
    const entryOf = (name) => join(packages, name, "src/index.ts");
    const outfile = join(work, "bundle.cjs");
    createRequire(require.resolve("tsup"))("esbuild").buildSync({
      entryPoints: [entryOf("log")],
      alias: Object.fromEntries(readdirSync(packages).map((one) => [`@log/${one}`, entryOf(one)])),
      // Ours would lead those names to today's source.
      tsconfigRaw: {},
      define: { "import.meta.url": "__filename" },
      bundle: true,
      platform: "node",
      target: "node20",
      outfile,
    });
    renameSync(outfile, BUNDLE);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
