// What the checks of bundlers, test runners, permissions and runtimes share.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { isLibrary, packageAt } from "../../packages.mjs";
import { env, root } from "../../workspace.mjs";

/** @typedef {import("../../check-platforms.mjs").Setting} Setting */

/** A hang is the failure that these checks most often look for. */
const TIMEOUT_MS = 300_000;
const PROGRAMS = ["exercise.cjs", "load.mjs", "repack.cjs", "roles.mjs", "sharer.mjs"];

export const quietEnv = {
  ...env,
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_NO_PROMPT: "1",
};

/**
 * A project with commit-log, the `wanted` packages and the programs of this folder.
 * @param {Setting} setting
 * @param {Record<string, string>} [wanted]
 * @param {string[]} [flags] For `npm install`.
 */
export async function createProject({ projects }, wanted = {}, flags = []) {
  const dir = await projects.create({ "commit-log": "*", ...wanted }, flags);
  for (const name of PROGRAMS) {
    copyFileSync(join(root, "scripts/platform-checks/hosts", name), join(dir, name));
  }
  return dir;
}

/**
 * Every library, and what must be installed for all of them to load.
 * @param {Setting} setting
 */
export function libraries({ tarballs }) {
  const names = tarballs.filter(isLibrary).map(({ manifest }) => manifest.name);
  const { devDependencies = {} } = packageAt(root).manifest;
  const nats = Object.entries(devDependencies).filter(([name]) => name.startsWith("@nats-io/"));
  return {
    local: [...names.filter((name) => !name.includes("jetstream")), "commit-log/shared"],
    jetstream: ["@log/jetstream", "commit-log/jetstream"],
    /** @type {Record<string, string>} */
    wanted: Object.fromEntries([...names.map((name) => [name, "*"]), ...nats]),
  };
}

/**
 * @param {string} dir
 * @param {Record<string, string>} files
 */
export function writeFiles(dir, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}

/**
 * Resolves to both outputs of a command that succeeds.
 * @param {string[]} command
 * @param {{ cwd: string, env?: Record<string, string>, input?: string }} options
 * @returns {Promise<{ stdout: string, stderr: string }>}
 */
export function execute([program = "", ...args], { cwd, env, input = "" }) {
  const options = { cwd, env: { ...quietEnv, ...env }, timeout: TIMEOUT_MS };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, stdout, stderr) =>
      error === null
        ? resolve({ stdout: stdout.trim(), stderr })
        : reject(new Error(`${error.message}${stdout}`)),
    );
    child.stdin?.on("error", () => {}).end(input);
  });
}

/**
 * Starts a command that is talked to in lines.
 * @param {string[]} command
 * @param {string} cwd
 */
export function start([program = "", ...args], cwd) {
  const child = spawn(program, args, { cwd, env: quietEnv, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return { child, ended: once(child, "exit"), nextLine: async () => (await lines.next()).value };
}

/**
 * The block of code in docs/hosts.md that begins with `start`, so that what it says is what is run.
 * @param {string} start
 */
export function fromManual(start) {
  const manual = readFileSync(join(root, "docs/hosts.md"), "utf8");
  const blocks = Array.from(manual.matchAll(/^```\w+\n(.*?)^```$/gms), ([, code = ""]) => code);
  const block = blocks.find((code) => code.startsWith(start));
  assert.ok(block, `docs/hosts.md has no block that begins with ${start}`);
  return block;
}

/**
 * Makes a value when it is first asked for, so that a group that is not run fetches nothing.
 * @template Value
 * @param {() => Value} make
 * @returns {() => Value}
 */
export function lazy(make) {
  /** @type {Value | undefined} */
  let value;
  return () => {
    value ??= make();
    return value;
  };
}
