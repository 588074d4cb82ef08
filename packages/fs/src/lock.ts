import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";
import { libc } from "./libc.js";
import { attempt } from "./system-error.js";
import type { Lock } from "./types.js";

const LOCK_EX = 2;
const LOCK_NB = 4;
const LOCK_UN = 8;

/**
 * flock(2) belongs to the open file and not to the process, so it also keeps out other threads and
 * this one, and no process id is stored that could go stale.
 */
export function lock(path: string): Lock | undefined {
  const fd = attempt("lock", path, () => fs.openSync(path, "r"));
  let held = false;
  try {
    held = attempt("lock", path, () => tryLock(fd) && stillNames(path, fd));
  } finally {
    if (!held) fs.closeSync(fd);
  }
  if (!held) return undefined;
  return {
    release() {
      if (!held) return;
      held = false;
      // A child between fork and exec shares the open file, so closing alone might not unlock.
      libc()?.flock(fd, LOCK_UN);
      fs.closeSync(fd);
    },
  };
}

function tryLock(fd: number): boolean {
  const errno = libc()?.flock(fd, LOCK_EX | LOCK_NB);
  if (errno === undefined) return tryLockWithUtility(fd);
  if (errno === 0 || errno === constants.errno.EWOULDBLOCK) return errno === 0;
  const code = getSystemErrorName(-errno);
  throw Object.assign(new Error(`${code}: flock failed`), { code });
}

/** flock(1) locks the open file that it inherits from us, and the lock stays when it exits. */
function tryLockWithUtility(fd: number): boolean {
  const { status } = spawnSync("flock", ["-n", "3"], { stdio: ["ignore", "ignore", "ignore", fd] });
  if (status === 0 || status === 1) return status === 0;
  throw new Error("locking needs the koffi package or the flock command, and neither works here");
}

/** The last holder may have removed the file between our open and our lock. */
function stillNames(path: string, fd: number): boolean {
  const named = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return named?.ino === fs.fstatSync(fd, { bigint: true }).ino;
}
