// On Windows a package's command is a .cmd file, which only a shell can start, and a shell would
// split and expand the arguments. So on every system Node is given the script behind the command.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { modules, root, tools } from "./paths.mjs";

/**
 * The program and the arguments to spawn. A command that is none of our tools is left as it is.
 * @param {string} command
 * @param {string[]} args
 * @returns {[string, string[]]}
 */
export function commandLine(command, args) {
  const script = command === "npm" ? npmScript() : toolScript(command);
  return script === undefined ? [command, args] : [process.execPath, [script, ...args]];
}

/**
 * The script of pnpm or of a development dependency, if that is installed.
 * @param {string} command
 */
export function toolScript(command) {
  const names = Object.keys(manifestIn(root).devDependencies ?? {});
  const dirs = [join(tools, "pnpm/node_modules/pnpm"), ...names.map((name) => join(modules, name))];
  for (const dir of dirs.filter((dir) => existsSync(join(dir, "package.json")))) {
    const { name, bin = {} } = manifestIn(dir);
    const script = (typeof bin === "string" ? { [name]: bin } : bin)[command];
    if (script !== undefined) return join(dir, script);
  }
  return undefined;
}

/** The npm that started us, or the one that came with Node. Elsewhere the PATH's can be spawned. */
function npmScript() {
  if (process.platform !== "win32") return undefined;
  const bundled = join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
  return [process.env.npm_execpath, bundled].find(
    (path) => path?.endsWith("npm-cli.js") && existsSync(path),
  );
}

/**
 * @param {string} dir
 * @returns {{ name: string, bin?: string | Record<string, string>, devDependencies?: object }}
 */
function manifestIn(dir) {
  return JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
}
