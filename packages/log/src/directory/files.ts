import { dirname, join } from "node:path";
import { type File, type FileSystem, readFully, writeFully } from "@log/fs";
import { copyBlankSpace, EMPTY_SEGMENT_BYTES } from "@log/segment";
import { invalid } from "../arguments/checks.js";
import type { Place } from "../arguments/settings.js";
import { systemCodeOf, unlessMissing } from "../support/errors.js";

const COPY_CHUNK_BYTES = 256 * 1024;

/** Up to `maxBytes` from the start of a file, or `undefined` if there is no such file. */
export function readStart(fs: FileSystem, path: string, maxBytes: number): Buffer | undefined {
  const file = unlessMissing(() => fs.open(path, "read"));
  if (file === undefined) return undefined;
  try {
    const bytes = Buffer.allocUnsafe(Math.min(file.size(), maxBytes));
    return bytes.subarray(0, readFully(file, bytes, 0));
  } finally {
    file.close();
  }
}

/** Of a file in the log's directory. 0 if there is none. */
export function sizeOf({ fs, dir }: Place, file: string): number {
  return fs.stat(join(dir, file))?.sizeBytes ?? 0;
}

/** Lets `write` work on `file`, then syncs and closes it. */
export async function writeAndSync(file: File, write: (file: File) => unknown): Promise<void> {
  try {
    await write(file);
    await file.sync();
  } finally {
    file.close();
  }
}

/** Puts a whole, durable file at `path`, or after a crash leaves what was there. */
export async function replaceFile(fs: FileSystem, path: string, bytes: Buffer): Promise<void> {
  await writeAndSync(fs.open(`${path}.tmp`, "create"), (file) => writeFully(file, bytes, 0));
  await fs.rename(`${path}.tmp`, path);
  await fs.syncDirectory(dirname(path));
}

/** Copies `[start, end)` of `source`, or as much of it as there is, to `target` less `shift`. */
export async function copyRange(
  source: File,
  target: File,
  { start, end, shift = 0 }: { start: number; end: number; shift?: number },
  afterChunk: (position: number) => Promise<void>,
): Promise<void> {
  const chunk = Buffer.allocUnsafe(Math.max(0, Math.min(COPY_CHUNK_BYTES, end - start)));
  for (let position = start; position < end; ) {
    const count = readFully(source, chunk.subarray(0, end - position), position);
    if (count === 0) return;
    writeFully(target, chunk.subarray(0, count), position - shift);
    position += count;
    await afterChunk(position);
  }
}

/** Copies a store that may be growing. The copy is on disk, and is what a crash could have left. */
export function copyStore(
  source: File,
  target: File,
  afterChunk: (position: number) => Promise<void>,
): Promise<void> {
  return writeAndSync(target, async () => {
    // The size is taken after the header, so that the header claims no more than is copied.
    await copyRange(source, target, { start: 0, end: EMPTY_SEGMENT_BYTES }, afterChunk);
    const end = copyBlankSpace(source, target);
    await copyRange(source, target, { start: EMPTY_SEGMENT_BYTES, end }, afterChunk);
  });
}

/** Makes `path` and its missing parents, so that they survive power loss. */
export async function ensureDirectory(fs: FileSystem, path: string): Promise<void> {
  const missing: string[] = [];
  let existing = path;
  for (; !isDirectory(fs, existing); existing = dirname(existing)) missing.unshift(existing);
  // An empty directory may be from a process that was killed before it could sync its name.
  if (fs.list(existing).length === 0) await syncParent(fs, existing);
  for (const directory of missing) {
    fs.makeDirectory(directory);
    await fs.syncDirectory(dirname(directory));
  }
}

/** False if nothing is at `path`. A file there is the caller's mistake. */
export function isDirectory(fs: FileSystem, path: string): boolean {
  const kind = fs.stat(path)?.kind;
  if (kind === "file") throw invalid(`${path} is a file, where a directory is needed.`);
  return kind === "directory";
}

async function syncParent(fs: FileSystem, path: string): Promise<void> {
  try {
    await fs.syncDirectory(dirname(path));
  } catch (error) {
    // A parent that we may not open is not one that we made a directory in.
    if (!["EACCES", "EPERM", "ERR_ACCESS_DENIED"].includes(systemCodeOf(error))) throw error;
  }
}
