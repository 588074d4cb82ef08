import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { type File, type FileSystem, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { decodeDocument, encodeDocument, isCount } from "../directory/document.js";
import { readStart, replaceFile, writeAndSync } from "../directory/files.js";
import { isShared, unshareFile } from "../directory/hard-links.js";
import { CONSUMERS_DIRECTORY } from "../directory/names.js";

// A consumer's file is two documents of equal size. A commit overwrites one, so it needs no new disk
// space, and a torn one leaves the commit before it. Once it is on disk, it is echoed in the other.

export const CONSUMER_FILE = /^[0-9a-f]{64}\.consumer$/;

const MAX_FILE_BYTES = 64 * 1024 * 1024;
/** Short enough that a file of two documents, with every character escaped, can be read back. */
export const MAX_NAME_LENGTH = 1024 * 1024;

export interface Commit {
  readonly name: string;
  readonly sequence: number;
  readonly position: number;
}

/** What a file holds: its newest commit, if either can be read. */
export interface Stored {
  commit: Commit | undefined;
  /**
   * The lower of the two positions, which no power loss can undo. The newest commit may have yet to
   * be synced or, after a failed sync, be in a cache that the kernel will never write.
   */
  certainPosition: number;
  isWhole: boolean;
  sizeBytes: number;
}

/** A hash makes any name safe on any file system. UTF-16 keeps even unpaired surrogates apart. */
export function consumerPath({ dir }: Place, name: string): string {
  const hash = createHash("sha256").update(name, "utf16le").digest("hex");
  return join(dir, CONSUMERS_DIRECTORY, `${hash}.consumer`);
}

/** `undefined` if there is no such file. Safe beside its holder. */
export function readPositionFile(fs: FileSystem, path: string): Stored | undefined {
  const stored = readOnce(fs, path);
  // The holder may have been in the middle of a write.
  return stored?.isWhole === false ? readOnce(fs, path) : stored;
}

export function encodePositionFile(name: string, position: number): Buffer {
  return Buffer.concat([0, 1].map((sequence) => encodeSlot({ name, sequence, position })));
}

export function createPositionFile(fs: FileSystem, path: string, name: string, position: number) {
  return replaceFile(fs, path, encodePositionFile(name, position));
}

export async function writeCommit(fs: FileSystem, path: string, commit: Commit): Promise<void> {
  if (isShared(fs, path)) await unshareFile(fs, path);
  await writeAndSync(fs.open(path, "write"), (file) => writeSlot(file, commit));
}

/** The last holder may have died before syncing `found`, which must be on disk before the next write. */
export async function syncFoundCommit(fs: FileSystem, path: string, found: Commit): Promise<void> {
  await writeCommit(fs, path, found);
  await fs.syncDirectory(dirname(path));
}

/** Tells other handles that `commit` is on disk. The echo itself need not be. */
export function echoCommit(fs: FileSystem, path: string, commit: Commit): void {
  const file = fs.open(path, "write");
  try {
    writeSlot(file, { ...commit, sequence: commit.sequence + 1 });
  } finally {
    file.close();
  }
}

/** The next commit, numbered so that it overwrites the echo of `last` and leaves `last` whole. */
export function commitAfter(last: Commit, position: number): Commit {
  return { name: last.name, sequence: last.sequence + 3, position };
}

/** Whether both halves are there, and say `position`. */
export function isWholeAt(stored: Stored, position: number): boolean {
  const { isWhole, commit, certainPosition } = stored;
  return isWhole && commit?.position === position && certainPosition === position;
}

/** Makes a file whole and sets its position. Unless its size is wrong, that takes no new space. */
export async function mendPositionFile(
  fs: FileSystem,
  path: string,
  last: Commit,
  position: number,
): Promise<Commit> {
  const { name, sequence } = last;
  if (fs.stat(path)?.sizeBytes !== encodeSlot(last).length * 2) {
    await createPositionFile(fs, path, name, position);
    return { name, sequence: 1, position };
  }
  await syncFoundCommit(fs, path, last);
  // Both halves are written, so that neither keeps an old position.
  const commit = { name, sequence: sequence + 2, position };
  await writeCommit(fs, path, { ...commit, sequence: sequence + 1 });
  await writeCommit(fs, path, commit);
  return commit;
}

function writeSlot(file: File, commit: Commit): void {
  const slot = encodeSlot(commit);
  writeFully(file, slot, (commit.sequence % 2) * slot.length);
}

function encodeSlot({ name, sequence, position }: Commit): Buffer {
  const widest = Number.MAX_SAFE_INTEGER;
  const { length } = encodeDocument("consumer", { name, sequence: widest, position: widest });
  const slot = Buffer.alloc(length, " ");
  slot.set(encodeDocument("consumer", { name, sequence, position }));
  return slot;
}

function readOnce(fs: FileSystem, path: string): Stored | undefined {
  const bytes = readStart(fs, path, MAX_FILE_BYTES);
  if (bytes === undefined) return undefined;
  const half = Math.floor(bytes.length / 2);
  const commits = [bytes.subarray(0, half), bytes.subarray(half)].flatMap((slot, parity) => {
    const { name, sequence, position } = decodeDocument("consumer", slot, path) ?? {};
    const isValid = typeof name === "string" && isCount(sequence) && isCount(position);
    return isValid && sequence % 2 === parity ? { name, sequence, position } : [];
  });
  const [commit] = commits.sort((a, b) => b.sequence - a.sequence);
  const isWhole =
    commits.length === 2 && !!commit && encodeSlot(commit).length * 2 === bytes.length;
  const certainPosition = Math.min(...commits.map(({ position }) => position));
  return { commit, certainPosition, isWhole, sizeBytes: bytes.length };
}
