import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** The repository, from apps/bench/dist. */
export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

/** Outside the pnpm workspace, so that nothing but the benchmark installs what is in it. */
export const INSTALL_DIR = join(ROOT, ".tools", "bench");

export interface Installation {
  signal: AbortSignal;
  say(message: string): void;
}

/** Makes npm run on this Node, and so pick binaries and compile for it, whichever is on the PATH. */
function environment(): NodeJS.ProcessEnv {
  const binDir = dirname(process.execPath);
  const nodeDir = dirname(binDir);
  // Windows spells it `Path`, and a child must not be given both.
  const { Path: _, ...inherited } = process.env;
  return {
    ...inherited,
    PATH: [binDir, process.env.PATH].join(delimiter),
    ...(existsSync(join(nodeDir, "include", "node", "node.h")) && { npm_config_nodedir: nodeDir }),
  };
}

/** Rejects with the command's own complaint. */
export async function command(
  cwd: string,
  [file, ...args]: [string, ...string[]],
  signal: AbortSignal,
): Promise<void> {
  // On Windows `npm` is a .cmd file, which only a shell can start. `npm run` says where its script is.
  const script = file === "npm" && process.platform === "win32" && process.env.npm_execpath;
  if (script) return command(cwd, [process.execPath, script, ...args], signal);
  await promisify(execFile)(file, args, { cwd, signal, env: environment(), maxBuffer: 2 ** 28 });
}

/** What a program prints, or `undefined` if it is not there or fails. */
export function outputOf(file: string, args: string[]): string | undefined {
  try {
    return execFileSync(file, args, { cwd: ROOT, encoding: "utf8", stdio: "pipe" }).trim();
  } catch {
    return undefined;
  }
}

export function npm(dir: string, args: string[], signal: AbortSignal): Promise<void> {
  return command(dir, ["npm", ...args, "--prefix", dir, "--no-audit", "--no-fund"], signal);
}

export function writeManifest(dir: string, fields: object): void {
  writeFileSync(join(dir, "package.json"), JSON.stringify({ private: true, ...fields }, null, 2));
}

/** Empties `dir` and runs `fill`, unless that was last done to the end for the same `stamp`. */
export async function unlessCurrent(dir: string, stamp: string, fill: () => Promise<void>) {
  const stampPath = join(dir, "stamp");
  if (existsSync(stampPath) && readFileSync(stampPath, "utf8") === stamp) return;
  rmSync(dir, { recursive: true, force: true });
  mkdirSync(dir, { recursive: true });
  await fill();
  writeFileSync(stampPath, stamp);
}
