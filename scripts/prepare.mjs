// Builds the root package. npm runs this when it installs from git, and so does any other install
// in the checkout, though the workspace's own set-up has no use for it.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { root, step } from "./workspace.mjs";

if (process.env.COMMIT_LOG_SKIP_PREPARE === undefined) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  step("tsup", []);
}
