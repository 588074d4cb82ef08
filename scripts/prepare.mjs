// Puts the root package's code in the place of the placeholders in dist/. A package manager runs
// this when it installs from git, links or packs, and also after any install in the checkout.
import { cpSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { toolScript } from "./command-line.mjs";
import { root } from "./paths.mjs";
import { REMEDY } from "./placeholders.mjs";
import { buildRootPackage } from "./root-package.mjs";

/** An install of the checkout's own dependencies, which should leave its tracked files alone. */
function isWorkspaceInstall() {
  const { env } = process;
  if (env.COMMIT_LOG_SKIP_PREPARE !== undefined) return true;
  // npm sets this in the clone that it makes of a git dependency.
  if (env._PACOTE_NO_PREPARE_ !== undefined) return false;
  return (
    /^(install|ci)$/.test(env.npm_command ?? "") &&
    env.npm_config_global !== "true" &&
    env.npm_config_local_prefix !== undefined &&
    relative(root, env.npm_config_local_prefix) === ""
  );
}

if (!isWorkspaceInstall()) {
  if (toolScript("tsup") === undefined) {
    console.error(`commit-log cannot be built without its development dependencies. ${REMEDY}`);
    process.exit(1);
  }
  const [built, dist] = [buildRootPackage(), join(root, "dist")];
  rmSync(dist, { recursive: true, force: true });
  cpSync(built, dist, { recursive: true });
}
