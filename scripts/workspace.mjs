// Gets from "a machine with Node" to "a built workspace". Uses nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { commandLine } from "./command-line.mjs";
import { exclusively } from "./exclusively.mjs";
import { modules, root, tools } from "./paths.mjs";

export { root, tools, userDir } from "./paths.mjs";

const INSTALL_STAMP = `.abi-${process.versions.modules}`;

/** The environment in which `pnpm` and the workspace's tools are found. */
export const env = {
  // Windows spells it `Path`, and a child must not be given both.
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => name !== "Path")),
  PATH: [join(tools, "pnpm/node_modules/.bin"), join(modules, ".bin"), process.env.PATH].join(
    delimiter,
  ),
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

/** What `pnpm install` needs besides. */
export const installEnv = {
  COMMIT_LOG_SKIP_PREPARE: "1",
  // For mmap-io, which is skipped where it does not compile. Node 24 needs the newer standard.
  npm_config_build_from_source: "true",
  CXXFLAGS: `${process.env.CXXFLAGS ?? ""} -std=gnu++20`,
};

/**
 * Runs a command and returns what it printed. That is shown only if it fails, so that standard
 * output belongs to the command that the user asked for.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, env?: Record<string, string>, input?: string }} [options]
 */
export function step(command, args, options = {}) {
  const result = spawnSync(...commandLine(command, args), {
    cwd: options.cwd ?? root,
    env: { ...env, ...options.env },
    input: options.input ?? "",
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (result.status === 0) return result.stdout;
  console.error(result.error?.message ?? `${result.stdout}${result.stderr}`);
  console.error(`Failed: ${command} ${args.join(" ")}`);
  process.exit(1);
}

/**
 * Does `work` unless the stamp file says it was last done for the same `inputs`.
 * @param {string} stamp
 * @param {string} inputs
 * @param {() => void} work
 */
export function unlessDone(stamp, inputs, work) {
  const digest = createHash("sha256").update(inputs).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  work();
  writeFileSync(stamp, digest);
}

/**
 * Installs a package from the registry, once, apart from the workspace, and returns its directory.
 * @param {string} folder Where, under .tools.
 * @param {string} name
 * @param {string} version
 */
export function fetchTool(folder, name, version) {
  const prefix = join(tools, folder);
  const spec = `${name}@${version}`;
  exclusively(join(prefix, "claims"), () =>
    unlessDone(join(prefix, "stamp"), spec, () => {
      console.error(`Fetching ${spec}`);
      step("npm", ["install", "--prefix", prefix, "--no-save", "--ignore-scripts", spec]);
    }),
  );
  return join(prefix, "node_modules", name);
}

export function fetchPnpm() {
  /** @type {{ packageManager: string }} */
  const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  fetchTool("pnpm", "pnpm", packageManager.slice("pnpm@".length));
}

/**
 * pnpm would find nothing to do in a tree that a plain `npm install` has changed, or in one whose
 * mmap-io was compiled for another major version of Node.
 */
function isForeignTree() {
  const names = existsSync(modules) ? readdirSync(modules) : [];
  return names.some(
    (name) => name === ".package-lock.json" || (name.startsWith(".abi-") && name !== INSTALL_STAMP),
  );
}

/** With no lockfile of its own, a plain `npm install` would read pnpm's tree, and crash on it. */
function allowNpmInstall() {
  const lockfile = join(root, "package-lock.json");
  if (!existsSync(lockfile)) writeFileSync(lockfile, '{ "lockfileVersion": 3, "packages": {} }\n');
}

function install() {
  allowNpmInstall();
  if (isForeignTree()) rmSync(modules, { recursive: true });
  const stamp = join(modules, INSTALL_STAMP);
  unlessDone(stamp, readFileSync(join(root, "pnpm-lock.yaml"), "utf8"), () => {
    console.error("Installing dependencies");
    const flags = ["--frozen-lockfile", "--prod=false", "--config.confirmModulesPurge=false"];
    step("pnpm", ["install", ...flags], { env: installEnv });
  });
}

/**
 * Installs and builds what is stale. Both ends of a pipe may ask at once.
 * @param {string[]} tasks
 */
export function build(...tasks) {
  fetchPnpm();
  exclusively(join(tools, "claims"), () => {
    install();
    step("turbo", ["run", ...tasks, "--output-logs=errors-only"]);
  });
}
