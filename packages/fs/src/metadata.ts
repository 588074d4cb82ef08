// What a file is, whose it is, and where it lives.
import fs from "node:fs";
import { fchmod, fchown } from "./descriptor-calls.js";
import type { Access, Inspection } from "./types.js";

/** By the magic number that Linux gives each. FUSE may be local, and often is not. */
const NETWORK_NAMES = new Map([
  [0x6969, "NFS"],
  [0x517b, "SMB"],
  [0xff534d42, "SMB"],
  [0xfe534d42, "SMB"],
  [0x65735546, "FUSE"],
  [0x01021997, "9P"],
  [0x00c36400, "Ceph"],
  [0x5346414f, "AFS"],
  [0x6b414653, "AFS"],
  [0x7461636f, "OCFS2"],
  [0x01161970, "GFS2"],
  [0x0bd00bd0, "Lustre"],
]);

/** What `call` returns, or `undefined` if its path leads through a file. */
export function unlessNotDirectory<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw error;
  }
}

export function inspect(path: string): Inspection | undefined {
  const stats = unlessNotDirectory(() =>
    fs.statSync(path, { bigint: true, throwIfNoEntry: false }),
  );
  return (
    stats && {
      device: stats.dev,
      inode: stats.ino,
      linkCount: Number(stats.nlink),
      uid: Number(stats.uid),
      gid: Number(stats.gid),
      mode: Number(stats.mode) & 0o7777,
    }
  );
}

/** Root works in directories of other users, who could put a link to any file in the place of ours. */
export function setAccess(path: string, { uid, gid, mode }: Partial<Access>): void {
  const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  const fd = fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  try {
    const stats = fs.fstatSync(fd);
    if (!stats.isDirectory() && stats.nlink > 1) throw new Error("it has another name elsewhere");
    if (gid !== undefined) fchown(fd, -1, gid);
    if (mode !== undefined) fchmod(fd, mode);
    if (uid !== undefined) fchown(fd, uid, -1);
  } finally {
    fs.closeSync(fd);
  }
}

export function networkName(path: string): string | undefined {
  return NETWORK_NAMES.get(magicNumberOf(path) ?? 0);
}

export function freeBytes(path: string): number | undefined {
  try {
    const { blocks, bavail, bsize } = fs.statfsSync(path);
    // A file system that keeps no count, as ramfs and some of FUSE's, gives zeros.
    return blocks > 0 && bsize > 0 ? bavail * bsize : undefined;
  } catch {
    return undefined;
  }
}

/** What Linux calls the type of the file system that holds `path`. Elsewhere there is none. */
export function magicNumberOf(path: string): number | undefined {
  try {
    const type = Number(BigInt.asUintN(32, fs.statfsSync(path, { bigint: true }).type));
    return process.platform === "linux" ? type : undefined;
  } catch {
    return undefined;
  }
}
