import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 2;
const IDLE_POLLS = 2;

function isBusy(): boolean {
  return process.getActiveResourcesInfo().some((kind) => /^(FSReq|Immediate)/.test(kind));
}

/** Resolves once no work in this process waits for the file system or for its next slice. */
export async function untilIdle(): Promise<void> {
  for (let idlePolls = 0; idlePolls < IDLE_POLLS; idlePolls = isBusy() ? 0 : idlePolls + 1) {
    await sleep(POLL_MS);
  }
}
