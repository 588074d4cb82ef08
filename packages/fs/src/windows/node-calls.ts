// The calls that Node makes on Windows, where they differ from those on other systems.
import fs from "node:fs";
import { scheduler } from "node:timers/promises";
import { attempt, attemptAsync } from "../system-error.js";
import type { FileSystem, Lock } from "../types.js";
import { isRefusal } from "./refusal.js";
import type { WindowsCalls } from "./types.js";

/** libuv's flags for a file that is shared with nobody, and deleted at its close. */
const O_EXLOCK = 0x10000000;
const O_TEMPORARY = 0x40;
/** A name is refused for a moment while it is being replaced or deleted. */
const BRIEF_DELAYS_MS = [0, 0, 1, 2, 4, 8];
/** Windows may tell a watcher of a write only once that has left the cache. */
const POLL_MS = 100;

/** @param common Node's calls as they are on every system. */
export function windowsCalls(common: FileSystem): WindowsCalls {
  return {
    get mapping() {
      return common.mapping;
    },
    open: (path, mode, permissions) => retryBriefly(() => common.open(path, mode, permissions)),
    stat: (path) => retryBriefly(() => common.stat(path)),
    inspect: (path) => retryBriefly(() => common.inspect?.(path)),
    list: common.list,
    makeDirectory: common.makeDirectory,
    renameSync: (from, to) => attempt("rename", from, () => fs.renameSync(from, to)),
    remove: common.remove,
    removeSync: common.removeSync,
    syncDirectory,
    lock: (path) => retryBriefly(() => attempt("lock", path, () => lock(path))),
    watch(directory, listener) {
      // libuv aborts over a path that has a short name, such as RUNNER~1, in it.
      const unwatch = common.watch(fullNameOf(directory), listener);
      const timer = setInterval(listener, POLL_MS);
      // Under jsdom a timer is a number.
      timer.unref?.();
      return () => {
        clearInterval(timer);
        unwatch();
      };
    },
    networkName: (path) => (/^\\\\(\?\\UNC\\|[^?.])/i.test(fullNameOf(path)) ? "SMB" : undefined),
    freeBytes: common.freeBytes,
    wait: (delayMs) => (delayMs === 0 ? scheduler.yield() : scheduler.wait(delayMs)),
  };
}

function retryBriefly<Result>(call: () => Result): Result {
  for (const delayMs of BRIEF_DELAYS_MS) {
    try {
      return call();
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delayMs);
  }
  return call();
}

/** libuv renames without write-through, so this flush is what makes a new name durable. */
async function syncDirectory(path: string): Promise<void> {
  const fd = attempt("open", path, () => fs.openSync(path, "r+"));
  try {
    await attemptAsync("sync", path, (done) => fs.fsync(fd, done));
  } finally {
    fs.closeSync(fd);
  }
}

function lock(path: string): Lock | undefined {
  let fd = openAlone(path);
  if (fd === undefined) return undefined;
  const release = () => {
    if (fd !== undefined) fs.closeSync(fd);
    fd = undefined;
  };
  try {
    const second = openAlone(path);
    if (second === undefined) return { release };
    fs.closeSync(second);
    throw new Error("this runtime or file system lets two open it at once");
  } catch (error) {
    release();
    throw error;
  }
}

/** `undefined` if somebody has it open. */
function openAlone(path: string): number | undefined {
  try {
    return fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT | O_EXLOCK | O_TEMPORARY);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EBUSY") return undefined;
    throw error;
  }
}

/** With links, short names and the letters of network drives resolved. */
function fullNameOf(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch {
    return path;
  }
}
