import { spawnSync } from "node:child_process";
import fs from "node:fs";
// Next.js's file tracer mistakes `fs.constants` for a named import of that name, and crashes.
import os from "node:os";
import { getSystemErrorName } from "node:util";
import { isMainThread } from "node:worker_threads";
import { native } from "./native.js";
import { attempt } from "./system-error.js";
import type { Lock } from "./types.js";

/** As flock(2) takes it, and as flock(1) does. */
interface Operation {
  flags: number;
  option: string;
}

/** Makes `open` take the lock on macOS, which has no flock command to fall back on. */
const O_EXLOCK = 0x20;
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
  const fd = attempt("lock", path, () => openToLock(path));
  if (fd === undefined) return undefined;
  let held = false;
  try {
    held = attempt("lock", path, () => takeLock(path, fd) && stillNames(path, fd));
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

/**
 * NFS and SMB lock a file only through a descriptor that may write. Local file systems take any.
 * `undefined` means that someone else holds the lock, which only macOS can tell here.
 */
function openToLock(path: string): number | undefined {
  const { O_RDONLY, O_RDWR, O_NONBLOCK } = fs.constants;
  const flags = process.platform === "darwin" ? O_EXLOCK | O_NONBLOCK : 0;
  const open = (access: number) => {
    try {
      return fs.openSync(path, access | flags);
    } catch (error) {
      if (flags !== 0 && (error as NodeJS.ErrnoException).code === "EAGAIN") return undefined;
      throw error;
    }
  };
  try {
    return open(O_RDWR);
  } catch {
    return open(O_RDONLY);
  }
}

function takeLock(path: string, fd: number): boolean {
  if (process.platform !== "darwin") return flock(fd, TRY_LOCK);
  // The open has taken the lock, unless this runtime dropped the flag: then a second open succeeds.
  const second = openToLock(path);
  if (second === undefined) return true;
  fs.closeSync(second);
  return flock(fd, TRY_LOCK);
}

/** Whether it worked; false means that someone else holds the lock. */
function flock(fd: number, operation: Operation): boolean {
  // Terminating a worker while it loads or calls koffi aborts the whole process.
  const ways = isMainThread ? [withKoffi, withUtility] : [withUtility, withKoffi];
  let failure: unknown;
  for (const way of ways) {
    try {
      const done = way(fd, operation);
      if (done !== undefined) return done;
    } catch (error) {
      // The system call's own answer is final, but the command may just be broken.
      if (way === withKoffi) throw error;
      failure = error;
    }
  }
  throw (
    failure ??
    new Error("locking needs the koffi package or the flock command, and neither works here")
  );
}

function withKoffi(fd: number, { flags }: Operation): boolean | undefined {
  const errno = native()?.libc?.flock(fd, flags);
  if (errno === undefined) return undefined;
  if (errno === 0 || errno === os.constants.errno.EWOULDBLOCK) return errno === 0;
  const code = getSystemErrorName(-errno);
  throw Object.assign(new Error(`${code}: flock failed`), { code });
}

/** flock(1) locks the open file that it inherits from us, and the lock stays when it exits. */
function withUtility(fd: number, operation: Operation): boolean | undefined {
  const { status, stderr } = spawnSync("flock", [operation.option, "3"], {
    stdio: ["ignore", "ignore", "pipe", fd],
    encoding: "utf8",
  });
  if (status === 0) return true;
  if (status === null) return undefined;
  // BusyBox exits with 1 for any error. A lock that is held is silent, and unlocking still works.
  const isHeld = status === 1 && stderr === "" && operation === TRY_LOCK;
  if (isHeld && withUtility(fd, UNLOCK)) return false;
  throw new Error(`the flock command failed: ${stderr.trim() || `it exited with ${status}`}`);
}

/** The last holder may have removed the file between our open and our lock. */
function stillNames(path: string, fd: number): boolean {
  const named = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return named?.ino === fs.fstatSync(fd, { bigint: true }).ino;
}
