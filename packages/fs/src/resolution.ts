// Finds modules at run time, wherever a bundler has put this code. Bundlers cannot follow these
// calls, which is the point: none of them can take in a native module without being set up for it.
import { realpathSync } from "node:fs";
import nodeModule from "node:module";

/** The ways to the package that depends on the native modules. pnpm hides all but the first step. */
const ROUTES = [
  ["commit-log"],
  ["@log/fs"],
  ["@log/log", "@log/fs"],
  ["@log/shared", "@log/fs"],
  ["@log/segment", "@log/fs"],
  ["@log/store", "@log/fs"],
  ["@log/index", "@log/fs"],
  ["@log/keys", "@log/fs"],
];

/** What the module exports, or `undefined` if it is not there. Throws if it does not load. */
export function loadModule(name: string): unknown {
  for (const from of searchedFrom()) {
    if (resolve(from, name) !== undefined) return requireFrom(from)(name);
  }
  return undefined;
}

/** Whether this package is installed within reach, as opposed to only copied into a bundle. */
export function isInstalled(): boolean {
  return ownFiles().some((file) => installedFrom(file) !== undefined);
}

function* searchedFrom(): Generator<string> {
  for (const file of ownFiles()) {
    yield file;
    const installed = installedFrom(file);
    if (installed !== undefined) yield installed;
  }
}

/**
 * The names that this file may have. A bundler that changes the module format leaves it one or
 * neither, and webpack puts in the URL that it had on the machine that built it.
 */
function ownFiles(): string[] {
  const names = [import.meta.url, commonJsName()];
  const known = names.filter((name) => name !== undefined);
  const main = process.argv[1];
  // A file with no name is in a bundle, and a bundle is most often the program itself.
  return known.length > 0 || main === undefined ? known : [realpathSync(main)];
}

/** `typeof` is no guard: webpack answers "string" even in an ES module, where there is none. */
function commonJsName(): string | undefined {
  try {
    return __filename;
  } catch {
    return undefined;
  }
}

function installedFrom(file: string): string | undefined {
  for (const route of ROUTES) {
    let at: string | undefined = file;
    for (const name of route) at &&= resolve(at, `${name}/package.json`);
    if (at !== undefined) return at;
  }
  return undefined;
}

function resolve(from: string, name: string): string | undefined {
  try {
    return requireFrom(from).resolve(name);
  } catch {
    return undefined;
  }
}

function requireFrom(file: string): NodeJS.Require {
  // webpack replaces a call that it can see with `undefined`, unless the argument is a constant.
  return Reflect.get(nodeModule, "createRequire")(file);
}
