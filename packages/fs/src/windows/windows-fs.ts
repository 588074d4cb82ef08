import { dirname, join, resolve } from "node:path";
import { systemError } from "../system-error.js";
import type { FileSystem, Lock } from "../types.js";
import { isRefusal, retryRefused } from "./refusal.js";
import { TRASH_NAME, Trash } from "./trash.js";
import type { WindowsCalls } from "./types.js";
import { WindowsFile } from "./windows-file.js";

const LOCK_NAME = /\.\d+\.held$/;

/**
 * Keeps the promises of `FileSystem` under the rules of Windows. `nodeFs()` uses it there, and the
 * simulated disk in its Windows mode, so that the crash tests run this very code.
 */
export function windowsFs(calls: WindowsCalls): FileSystem {
  const trash = new Trash(calls);
  const directories = new Directories(calls, trash);
  return {
    get mapping() {
      return calls.mapping;
    },
    open: (path, mode, permissions) =>
      new WindowsFile(calls.open(path, mode, permissions), {
        reopen: mode === "read" ? reopener(calls, resolve(path)) : undefined,
        onUnmap: trash.sweep,
      }),
    stat: calls.stat,
    list: (path) => directories.list(path),
    makeDirectory: (path) => directories.make(path),
    rename: (from, to) => rename(calls, resolve(from), resolve(to)),
    remove: (path) => trash.remove(resolve(path)),
    removeSync: (path) => trash.removeSync(resolve(path)),
    syncDirectory: (path) => directories.sync(path),
    lock: (path) => directories.lock(path),
    watch: calls.watch,
    inspect: calls.inspect,
    networkName: calls.networkName,
    freeBytes: calls.freeBytes,
  };
}

function reopener(calls: WindowsCalls, path: string) {
  return () => calls.open(path, "write");
}

async function rename(calls: WindowsCalls, from: string, to: string): Promise<void> {
  const inode = calls.inspect?.(from)?.inode;
  await retryRefused(calls, to, (isFirst) => {
    // During the wait, the path may have come to lead into another directory.
    if (!isFirst && calls.inspect?.(from)?.inode !== inode) throw missing("rename", from);
    calls.renameSync(from, to);
  });
}

function missing(action: string, path: string) {
  const cause = Object.assign(new Error("ENOENT: no such file or directory"), { code: "ENOENT" });
  return systemError(action, path, cause);
}

/** Lists, syncs and locks directories, and hides the files that it keeps in them for itself. */
class Directories {
  readonly #calls: WindowsCalls;
  readonly #trash: Trash;
  readonly #locked = new Set<string>();
  /** For each directory, the one that was made in it since its last sync. */
  readonly #made = new Map<string, string>();

  constructor(calls: WindowsCalls, trash: Trash) {
    this.#calls = calls;
    this.#trash = trash;
  }

  list(directory: string): string[] {
    const names = this.#calls.list(directory);
    const path = resolve(directory);
    // Only a writer tidies up, so that a reader changes nothing.
    if (this.#locked.has(path) || this.#locked.has(dirname(path))) {
      this.#trash.adopt(names.flatMap((name) => (TRASH_NAME.test(name) ? join(path, name) : [])));
    }
    return names.filter((name) => !TRASH_NAME.test(name) && !LOCK_NAME.test(name));
  }

  make(path: string): void {
    this.#calls.makeDirectory(path);
    this.#made.set(dirname(resolve(path)), resolve(path));
  }

  async sync(path: string): Promise<void> {
    const made = this.#made.get(resolve(path));
    this.#made.delete(resolve(path));
    try {
      await this.#calls.syncDirectory(path);
    } catch (error) {
      // A user may make a folder in C:\ and yet not open C:\ to write. On NTFS, to flush the new
      // folder also stores the directories that lead to it.
      if (made === undefined || !isRefusal(error) || error.code !== "LOG_IO") throw error;
      await this.#calls.syncDirectory(made);
    }
  }

  /**
   * What Windows locks nobody else can list, read or delete, so a file of its own stands in for
   * `path`. That has the number of what it locks in its name, and so locks no later file there.
   */
  lock(path: string): Lock | undefined {
    const kind = this.#calls.stat(path)?.kind;
    if (kind === undefined) throw missing("lock", path);
    const inode = this.#calls.inspect?.(path)?.inode ?? 0n;
    const stem = kind === "directory" ? join(path, "directory") : path;
    const lock = this.#calls.lock(`${stem}.${inode}.held`);
    if (lock === undefined) return undefined;
    if (kind === "file") return this.#unlessReplaced(lock, path, inode);
    const directory = resolve(path);
    let isHeld = true;
    this.#locked.add(directory);
    return {
      release: () => {
        if (!isHeld) return;
        isHeld = false;
        this.#trash.sweep();
        this.#locked.delete(directory);
        lock.release();
      },
    };
  }

  /** The last holder may have removed the file between our look at it and our lock. */
  #unlessReplaced(lock: Lock, path: string, inode: bigint): Lock | undefined {
    let isSame = false;
    try {
      isSame = (this.#calls.inspect?.(path)?.inode ?? 0n) === inode;
    } finally {
      if (!isSame) lock.release();
    }
    return isSame ? lock : undefined;
  }
}
