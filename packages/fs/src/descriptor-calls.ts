// Node's permission model cannot tell which file a descriptor belongs to, and so disables these
// calls. It allows their like on a path that it has granted, and there they go by the path.
import fs from "node:fs";
import { dirname } from "node:path";

type Done = (error: Error | null) => void;

const WRITABLE_BY_OTHERS = 0o002;

export function fdatasync(fd: number, path: string, done: Done): void {
  fs.fdatasync(fd, orByPath(fd, path, "datasync", done));
}

export function fsync(fd: number, path: string, done: Done): void {
  fs.fsync(fd, orByPath(fd, path, "sync", done));
}

export function fchmod(fd: number, path: string, mode: number): void {
  try {
    fs.fchmodSync(fd, mode);
  } catch (error) {
    if (!isDisabled(error) || !isInOwnDirectory(path)) throw error;
    fs.chmodSync(path, mode);
  }
}

export function fchown(fd: number, path: string, uid: number, gid: number): void {
  try {
    fs.fchownSync(fd, uid, gid);
  } catch (error) {
    if (!isDisabled(error) || !isInOwnDirectory(path)) throw error;
    fs.lchownSync(path, uid, gid);
  }
}

function isDisabled(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | null)?.code === "ERR_ACCESS_DENIED";
}

/** In another user's directory, a link to any file could take the place of ours before the call. */
function isInOwnDirectory(path: string): boolean {
  const { uid, mode } = fs.statSync(dirname(path));
  return uid === process.geteuid?.() && (mode & WRITABLE_BY_OTHERS) === 0;
}

function orByPath(fd: number, path: string, call: "sync" | "datasync", done: Done): Done {
  return (error) => {
    if (isDisabled(error)) syncByPath(fd, path, call).then(() => done(null), done);
    else done(error);
  };
}

/** A sync covers the file's writes through every descriptor, but it has to be the same file. */
async function syncByPath(fd: number, path: string, call: "sync" | "datasync"): Promise<void> {
  const wanted = fs.fstatSync(fd, { bigint: true });
  let handle: fs.promises.FileHandle | undefined;
  try {
    // Windows syncs only what is open for writing.
    handle = await fs.promises.open(path, process.platform === "win32" ? "r+" : "r");
    const found = fs.fstatSync(handle.fd, { bigint: true });
    if (found.ino !== wanted.ino || found.dev !== wanted.dev) {
      throw new Error("another file has taken its place");
    }
    await handle[call]();
  } catch (error) {
    if (!isDeleted(fd, wanted)) throw error;
  } finally {
    await handle?.close();
  }
}

/** A file with no name is gone after a crash, whether it was synced or not. */
function isDeleted(fd: number, file: fs.BigIntStats): boolean {
  try {
    const { ino, nlink } = fs.fstatSync(fd, { bigint: true });
    return ino === file.ino && nlink === 0n;
  } catch {
    return false;
  }
}
