import { spawn } from "node:child_process";
import { constants } from "node:os";
import { commandLine } from "./command-line.mjs";
import { env } from "./workspace.mjs";

/**
 * Runs a command in this process's stead: same streams, same exit status.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, env?: Record<string, string> }} [options]
 */
export function handOver(command, args, options = {}) {
  const child = spawn(...commandLine(command === "node" ? process.execPath : command, args), {
    cwd: options.cwd,
    env: { ...env, ...options.env },
    stdio: "inherit",
  });
  // A terminal sends Ctrl-C to the child as well; wait for it to finish closing.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => child.kill("SIGTERM"));
  child.on("exit", (code, signal) => {
    process.exitCode = signal === null ? (code ?? 1) : 128 + constants.signals[signal];
  });
}
