import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { root, step } from "../../workspace.mjs";

/**
 * Makes `dir` a repository whose one commit is the working tree, since an install from git would
 * otherwise check the last commit.
 * @param {string} dir
 */
export function commitWorkingTree(dir) {
  const files = step("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.split("\0").filter((file) => file && existsSync(join(root, file)))) {
    cpSync(join(root, file), join(dir, file));
  }
  const settings = ["user.name=check", "user.email=check@example.invalid", "commit.gpgSign=false"];
  const git = (/** @type {string[]} */ ...args) =>
    step("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], { cwd: dir });
  git("init");
  git("add", "--all");
  git("commit", "--no-verify", "--message", "The working tree");
  return dir;
}
