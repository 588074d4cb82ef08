// Gets from "a machine with Node" to "a built workspace". Uses nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const tools = join(root, ".tools");

/** The environment in which `pnpm` and the workspace's tools are found. */
export const env = {
  ...process.env,
  PATH: [join(tools, "node_modules/.bin"), join(root, "node_modules/.bin"), process.env.PATH].join(
    delimiter,
  ),
  TURBO_TELEMETRY_DISABLED: "1",
  TURBO_NO_UPDATE_NOTIFIER: "1",
};

/**
 * Runs one step of the set-up. Its output is shown only if it fails, so that standard output
 * belongs to the command that the user asked for.
 * @param {string} command
 * @param {string[]} args
 * @param {Record<string, string>} [extraEnv]
 */
export function step(command, args, extraEnv = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    env: { ...env, ...extraEnv },
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (result.status === 0) return;
  console.error(result.error?.message ?? `${result.stdout}${result.stderr}`);
  console.error(`Set-up failed at: ${command} ${args.join(" ")}`);
  process.exit(1);
}

/**
 * Does `work` unless the stamp file says it was last done for the same `inputs`.
 * @param {string} stamp
 * @param {string} inputs
 * @param {() => void} work
 */
function unlessDone(stamp, inputs, work) {
  const digest = createHash("sha256").update(inputs).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  work();
  writeFileSync(stamp, digest);
}

export function fetchPnpm() {
  /** @type {{ packageManager: string }} */
  const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  unlessDone(join(tools, "stamp"), packageManager, () => {
    console.error(`Fetching ${packageManager}`);
    mkdirSync(tools, { recursive: true });
    step("npm", ["install", "--prefix", tools, "--no-save", "--ignore-scripts", packageManager]);
  });
}

export function install() {
  fetchPnpm();
  const lockfile = readFileSync(join(root, "pnpm-lock.yaml"), "utf8");
  unlessDone(join(root, "node_modules/.stamp"), lockfile, () => {
    console.error("Installing dependencies");
    step("pnpm", ["install", "--frozen-lockfile", "--config.confirmModulesPurge=false"], {
      // For mmap-io, which is skipped where it does not compile. Node 24 needs the newer standard.
      npm_config_build_from_source: "true",
      CXXFLAGS: `${process.env.CXXFLAGS ?? ""} -std=gnu++20`,
    });
  });
}

/** @param {string[]} tasks */
export function build(...tasks) {
  install();
  step("turbo", ["run", ...tasks, "--output-logs=errors-only"]);
}
