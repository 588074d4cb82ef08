import { readlinkSync, symlinkSync, unlinkSync } from "node:fs";

const POLL_MS = 50;

/**
 * Does `work` while no other process does under the same `path`. The lock is a symbolic link to
 * the holder's process id: made in one step, and known to be stale after a Ctrl-C.
 * @param {string} path
 * @param {() => void} work
 */
export function exclusively(path, work) {
  while (failsWith("EEXIST", () => symlinkSync(String(process.pid), path))) {
    failsWith("ENOENT", () => isGone(Number(readlinkSync(path))) && unlinkSync(path));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  try {
    work();
  } finally {
    failsWith("ENOENT", () => unlinkSync(path));
  }
}

/**
 * The id may have passed to another user's process or, in a container, to this one.
 * @param {number} pid
 */
function isGone(pid) {
  try {
    process.kill(pid, 0);
    return pid === process.pid;
  } catch {
    return true;
  }
}

/**
 * @param {string} code
 * @param {() => unknown} attempt
 */
function failsWith(code, attempt) {
  try {
    attempt();
    return false;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === code) return true;
    throw error;
  }
}
