import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const MAX_PAUSE_MS = 100;

/**
 * Does `work` while no other process does under the same `dir`. Each contender leaves a file named
 * after its process id there, and goes ahead if it then finds no other. Of two that try at once,
 * at least one sees the other. A file left by a Ctrl-C is known to be stale by its name.
 * @template Result
 * @param {string} dir
 * @param {() => Result} work
 */
export function exclusively(dir, work) {
  const claim = join(dir, String(process.pid));
  mkdirSync(dir, { recursive: true });
  for (;;) {
    writeFileSync(claim, "");
    const rivals = readdirSync(dir).filter((name) => name !== String(process.pid));
    if (!rivals.some(isRunning)) {
      for (const name of rivals) rmSync(join(dir, name), { force: true });
      break;
    }
    rmSync(claim, { force: true });
    // At random, or two that saw each other would do so again.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * MAX_PAUSE_MS);
  }
  try {
    return work();
  } finally {
    rmSync(claim, { force: true });
  }
}

/**
 * An id that has passed to another user's process counts as ended.
 * @param {string} pid
 */
function isRunning(pid) {
  try {
    return process.kill(Number(pid), 0);
  } catch {
    return false;
  }
}
