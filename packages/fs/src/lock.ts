import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";
import { isMainThread } from "node:worker_threads";
import { libc } from "./libc.js";
import { attempt } from "./system-error.js";
import type { Lock } from "./types.js";

/** As flock(2) takes it, and as flock(1) does. */
interface Operation {
  flags: number;
  option: string;
}

const LOCK_EX = 2;
const LOCK_NB = 4;
const LOCK_UN = 8;
const TRY_LOCK: Operation = { flags: LOCK_EX | LOCK_NB, option: "-n" };
const UNLOCK: Operation = { flags: LOCK_UN, option: "-u" };

/**
 * flock(2) belongs to the open file and not to the process, so it also keeps out other threads and
 * this one, and no process id is stored that could go stale.
 */
export function lock(path: string): Lock | undefined {
  const fd = attempt("lock", path, () => fs.openSync(path, "r"));
  let held = false;
  try {
    held = attempt("lock", path, () => flock(fd, TRY_LOCK) && stillNames(path, fd));
  } finally {
    if (!held) fs.closeSync(fd);
  }
  if (!held) return undefined;
  return {
    release() {
      if (!held) return;
      held = false;
      try {
        // A child between fork and exec shares the open file, so closing alone might unlock late.
        flock(fd, UNLOCK);
      } catch {
        // Closing the descriptor unlocks it too, if a little later.
      }
      fs.closeSync(fd);
    },
  };
}

/** Whether it worked; false means that someone else holds the lock. */
function flock(fd: number, operation: Operation): boolean {
  // Terminating a worker while it loads or calls koffi aborts the whole process.
  const done = isMainThread
    ? (withKoffi(fd, operation) ?? withUtility(fd, operation))
    : (withUtility(fd, operation) ?? withKoffi(fd, operation));
  if (done !== undefined) return done;
  throw new Error("locking needs the koffi package or the flock command, and neither works here");
}

function withKoffi(fd: number, { flags }: Operation): boolean | undefined {
  const errno = libc()?.flock(fd, flags);
  if (errno === undefined) return undefined;
  if (errno === 0 || errno === constants.errno.EWOULDBLOCK) return errno === 0;
  const code = getSystemErrorName(-errno);
  throw Object.assign(new Error(`${code}: flock failed`), { code });
}

/** flock(1) locks the open file that it inherits from us, and the lock stays when it exits. */
function withUtility(fd: number, { option }: Operation): boolean | undefined {
  const { status } = spawnSync("flock", [option, "3"], {
    stdio: ["ignore", "ignore", "ignore", fd],
  });
  return status === 0 || status === 1 ? status === 0 : undefined;
}

/** The last holder may have removed the file between our open and our lock. */
function stillNames(path: string, fd: number): boolean {
  const named = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return named?.ino === fs.fstatSync(fd, { bigint: true }).ino;
}
