// Other runtimes, from the npm registry. Each function returns the command that runs a program.
import { join } from "node:path";
import { fetchTool } from "../../workspace.mjs";

export const BUN_VERSION = "1.5.0";
export const DENO_VERSION = "2.9.6";

export function bun() {
  const dir = fetchTool(`bun-linux-x64-${BUN_VERSION}`, "@oven/bun-linux-x64", BUN_VERSION);
  return [join(dir, "bin/bun"), "--no-install"];
}

export function deno() {
  const name = `@deno/linux-${process.arch}-glibc`;
  return [join(fetchTool(`deno-${DENO_VERSION}`, name, DENO_VERSION), "deno"), "run"];
}
