// A copy made with hard links shares its files with the original. Neither may change one in place.
import { type FileSystem, writeFully } from "@log/fs";
import { readStart, replaceFile } from "./files.js";

export function isShared(fs: FileSystem, path: string): boolean {
  return (fs.inspect?.(path)?.linkCount ?? 1) > 1;
}

/** Puts a durable copy of a small file in its place. */
export async function unshareFile(fs: FileSystem, path: string): Promise<void> {
  const bytes = readStart(fs, path, Number.POSITIVE_INFINITY);
  if (bytes !== undefined) await replaceFile(fs, path, bytes);
}

/** The same at once, for a file that a crash may take or leave short. */
export function unshareCache(fs: FileSystem, path: string): void {
  const bytes = readStart(fs, path, Number.POSITIVE_INFINITY);
  if (bytes === undefined) return;
  fs.removeSync(path);
  const file = fs.open(path, "create");
  try {
    writeFully(file, bytes, 0);
  } finally {
    file.close();
  }
}
