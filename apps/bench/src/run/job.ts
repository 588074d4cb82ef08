import { fork } from "node:child_process";
import { once } from "node:events";
import type { Sample, Sources } from "../model.js";
import { CHILD_PATH } from "./helper.js";

const TIMEOUT_MS = 10 * 60_000;
const KEPT_STDERR_CHARS = 4000;
/** Windows has no process groups, but there Node's children end with their parent. */
const HAS_GROUPS = process.platform !== "win32";

/** One run of a case, or the building of its fixture. */
export interface Job {
  step: "build" | "run";
  caseId: string;
  isQuick: boolean;
  sources: Sources;
  dir: string;
  fixtureDir: string;
  /** Where CPU profiles go, if they are wanted. */
  profileDir?: string | undefined;
}

export type Outcome =
  { sample: Sample; profiles: string[] } | { skipped: string } | { failed: string };

/** Runs a job in a new process group, of which nothing is left when this settles. */
export async function runJob(job: Job, signal: AbortSignal): Promise<Outcome> {
  signal.throwIfAborted();
  const child = fork(CHILD_PATH, [JSON.stringify(job)], {
    detached: HAS_GROUPS,
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let outcome: Outcome | undefined;
  let stderr = "";
  child.on("message", (message) => {
    outcome = message as Outcome;
  });
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR_CHARS);
  });
  const stop = () => (HAS_GROUPS ? killGroup(child.pid) : child.kill("SIGKILL"));
  const timer = setTimeout(() => {
    outcome = { failed: `It had not ended after ${TIMEOUT_MS / 60_000} minutes.` };
    stop();
  }, TIMEOUT_MS);
  child.on("exit", stop);
  signal.addEventListener("abort", stop);
  const [code, killedBy] = await once(child, "close").finally(() => {
    clearTimeout(timer);
    signal.removeEventListener("abort", stop);
  });
  signal.throwIfAborted();
  outcome ??= { failed: `Its process ended with ${killedBy ?? `status ${code}`}.` };
  return "failed" in outcome ? { failed: `${outcome.failed}\n${stderr}`.trim() } : outcome;
}

export function killGroup(leader: number | undefined): void {
  try {
    if (leader !== undefined) process.kill(HAS_GROUPS ? -leader : leader, "SIGKILL");
  } catch {
    // All of it has ended already.
  }
}
