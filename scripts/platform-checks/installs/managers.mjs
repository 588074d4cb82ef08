import { dirname, join } from "node:path";
import { nodeRelease } from "../../node-release.mjs";
import { fetchTool } from "../../workspace.mjs";
import { BUN_VERSION } from "../hosts/runtimes.mjs";

/**
 * @typedef {object} Manager
 * @property {string} name With its version.
 * @property {string} row Its row in the table of docs/install.md.
 * @property {() => string[]} fetch Returns the directories to put first on the PATH.
 */

/** The release of Node for the package managers that need a newer one than we do. */
const NEWER_NODE = "24";

/**
 * @param {string} row
 * @param {string} name Of its package.
 * @param {string} version
 * @param {{ node?: string, bin?: string }} [options] `bin` is for a package that declares none.
 * @returns {Manager}
 */
function pinned(row, name, version, { node, bin } = {}) {
  const fetch = () => {
    const dir = fetchTool(`${name.replace(/^@.*\//, "")}-${version}`, name, version);
    const commands = bin ? join(dir, bin) : join(dir.slice(0, -name.length), ".bin");
    return node ? [commands, dirname(nodeRelease(node).path)] : [commands];
  };
  return { name: `${row.split(" ")[0]} ${version}`, row, fetch };
}

export const NPM_10 = pinned("npm", "npm", "10.9.11");
export const NPM_11 = pinned("npm", "npm", "11.21.3");
export const NPM_12 = pinned("npm", "npm", "12.2.3", { node: NEWER_NODE });
export const PNPM_10 = pinned("pnpm", "pnpm", "10.34.10");
export const PNPM_12 = pinned("pnpm", "@pnpm/exe.linux-x64", "12.29.0", { bin: "." });
export const YARN_1 = pinned("Yarn 1", "yarn", "1.22.22");
export const YARN_4 = pinned("Yarn 4", "@yarnpkg/cli-dist", "4.18.1");
export const BUN = pinned("Bun", "@oven/bun-linux-x64", BUN_VERSION, { bin: "bin" });

/** @type {Manager} */
export const OWN_NPM = { name: "this machine's npm", row: "npm", fetch: () => [] };

/** The pinned programs are those for Linux x64 with glibc. */
export function canRunPinned() {
  const { header } = /** @type {{ header: object }} */ (process.report.getReport());
  return process.arch === "x64" && "glibcVersionRuntime" in header;
}
