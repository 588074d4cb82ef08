import { execFile } from "node:child_process";
import { commandLine } from "../command-line.mjs";
import { env, root } from "../workspace.mjs";

/**
 * Resolves to what a command printed, or rejects with it. Other checks go on meanwhile.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, env?: Record<string, string>, input?: string }} [options]
 * @returns {Promise<string>}
 */
export function run(command, args, { cwd = root, input = "", ...options } = {}) {
  return new Promise((resolve, reject) => {
    const settings = { cwd, env: { ...env, ...options.env } };
    const child = execFile(...commandLine(command, args), settings, (error, out) =>
      error === null ? resolve(out) : reject(new Error(`${error.message}${out}`)),
    );
    // It need not read its input.
    child.stdin?.on("error", () => {}).end(input);
  });
}
