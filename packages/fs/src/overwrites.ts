// What it takes to overwrite bytes that a file already has.
import { magicNumberOf } from "./metadata.js";

/** Also ext2 and ext3. */
const EXT4 = 0xef53;
const TMPFS = 0x01021994;
const XFS = 0x58465342;

/** Btrfs, ZFS and APFS put each write in new blocks, and an overlay does not say what is under it. */
export function overwritesInPlace(path: string): boolean {
  const type = magicNumberOf(path);
  return type === EXT4 || type === TMPFS || type === XFS;
}

/** On XFS a plain `cp` shares a file's blocks with the copy, and the next write to them needs new ones. */
export function overwritesNeedNoSpace(path: string): boolean {
  const type = magicNumberOf(path);
  return type === EXT4 || type === TMPFS;
}
