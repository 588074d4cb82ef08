// An install from git that runs no scripts cannot be made to fail, and delivers dist/ as it is
// committed. So dist/ is committed, with files that say what went wrong.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./paths.mjs";

export const REMEDY =
  "Run `npm run tarballs` in a clone of its repository, and install the file tarballs/commit-log.tgz, which is already built.";

const NOT_BUILT = `commit-log was installed without being built: the package manager did not run its "prepare" script. ${REMEDY}`;
const HEADER = "// A placeholder, which the build replaces. Written by `npm run api:update`.";
const ENTRY_POINTS = {
  index: "packages/log",
  shared: "packages/shared",
  jetstream: "packages/jetstream",
};

/**
 * The text of each placeholder, by its path in the repository. The libraries must have been built.
 * @returns {Promise<Record<string, string>>}
 */
export async function placeholders() {
  const message = JSON.stringify(NOT_BUILT);
  const failure = `throw new Error(\n  ${message},\n);`;
  /** @type {Record<string, string>} */
  const files = {
    "dist/logctl.js": `#!/usr/bin/env node\n${HEADER}\nconsole.error(${message});\nprocess.exitCode = 1;\n`,
  };
  for (const [entry, dir] of Object.entries(ENTRY_POINTS)) {
    // An import of a name that is not exported would fail before the message could be thrown.
    const library = await import(pathToFileURL(join(root, dir, "dist/index.js")).href);
    const names = Object.keys(library).map((name) => `export let ${name};\n`);
    files[`dist/${entry}.js`] = `${HEADER}\n${failure}\n${names.join("")}`;
    files[`dist/${entry}.cjs`] = `${HEADER}\n${failure}\n`;
  }
  return files;
}
