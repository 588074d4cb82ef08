import { delimiter, join } from "node:path";
import { fetchTool } from "./workspace.mjs";

/**
 * Fetches a release of Node from the npm registry.
 * @param {string} version Such as "22" or "20.15.0".
 * @returns {{ path: string, env: Record<string, string> }} The program, and what makes it `node`.
 */
export function nodeRelease(version) {
  if (process.platform !== "linux") throw new Error("Other releases of Node are for Linux only.");
  const dir = fetchTool(`node-${version}`, `node-linux-${process.arch}`, version);
  const PATH = [join(dir, "bin"), process.env.PATH].join(delimiter);
  // The package has the headers that mmap-io is compiled against.
  return { path: join(dir, "bin/node"), env: { PATH, npm_config_nodedir: dir } };
}
