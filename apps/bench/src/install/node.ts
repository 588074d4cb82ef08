// Which Node the benchmark runs on.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { join } from "node:path";
import { outputOf, ROOT } from "./command.js";

/** The release that the published figures and the targets are for. */
export const PINNED_NODE = "24.24.0";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export type WantedNode = "pinned" | "current" | { version: string } | { path: string };

/** Gives the program's path, or `undefined` after printing why there is none. */
function fetchNode(version: string): string | undefined {
  const script = join(ROOT, "scripts", "fetch-node.mjs");
  const { status, stdout } = spawnSync(process.execPath, [script, version], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  return status === 0 ? stdout.trim() : undefined;
}

/** A release may be fetched and still not start, as where the C library is musl. */
function isNode(path: string | undefined): path is string {
  return path !== undefined && /^v\d+\./.test(outputOf(path, ["--version"]) ?? "");
}

/** The program to run on. Only the pinned release, which the user did not ask for, has a fallback. */
export function chooseNode(wanted: WantedNode, say: (note: string) => void, fetch = fetchNode) {
  if (wanted === "current") return process.execPath;
  if (wanted !== "pinned") {
    const path = "path" in wanted ? wanted.path : fetch(wanted.version);
    if (isNode(path)) return path;
    throw new Error(
      "path" in wanted
        ? `${wanted.path} does not run as Node.`
        : `Node ${wanted.version} cannot be fetched or run here. --node also takes a path.`,
    );
  }
  const path = fetch(PINNED_NODE);
  if (isNode(path)) return path;
  say(
    `Node ${PINNED_NODE} cannot be fetched or run here, so this run is on Node ` +
      `${process.versions.node}. Ratios differ between releases. --node takes the path of another.`,
  );
  return process.execPath;
}

/** Runs this same command on another Node. Resolves to its exit status. */
export async function rerunOn(path: string): Promise<number> {
  const args = [...process.execArgv, ...process.argv.slice(1), "--node", "current"];
  const child = spawn(path, args, { stdio: "inherit" });
  // The child has data to remove before it ends, so this process passes the signal on and waits.
  for (const name of STOP_SIGNALS) process.on(name, () => child.kill(name));
  const [code, signal] = await once(child, "exit");
  return code ?? 128 + constants.signals[signal as NodeJS.Signals];
}
