import fs from "node:fs";
import { checkKeys, describeValue, LogError } from "@log/errors";
import { lock } from "./lock.js";
import { bestBinding, isAvailable } from "./mapping.js";
import { NodeFile } from "./node-file.js";
import { attempt, attemptAsync } from "./system-error.js";
import type { FileSystem, MappingBinding } from "./types.js";

export interface NodeFsOptions {
  /**
   * What maps index files. By default mmap-io where it is installed, else koffi, else none. In a
   * worker thread the default is none: name a binding only in one that is never terminated.
   */
  mapping?: MappingBinding;
}

/** The real file system. */
export function nodeFs(options: NodeFsOptions = {}): FileSystem {
  checkKeys("nodeFs", options, ["mapping"]);
  const { mapping } = options;
  if (mapping !== undefined && !isAvailable(mapping)) {
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `The mapping binding ${describeValue(mapping)} does not load here. Install it, or leave the option out.`,
    );
  }
  const binding = () => mapping ?? bestBinding();
  return {
    get mapping() {
      return binding();
    },
    open: (path, mode) => new NodeFile(path, mode, binding),
    stat: (path) => attempt("inspect", path, () => stat(path)),
    list: (directory) => attempt("list", directory, () => fs.readdirSync(directory)),
    makeDirectory: (path) => attempt("create", path, () => makeDirectory(path)),
    rename: (from, to) => attemptAsync("rename", from, (done) => fs.rename(from, to, done)),
    remove: (path) =>
      attemptAsync("remove", path, (done) =>
        fs.unlink(path, (error) => done(error?.code === "ENOENT" ? null : error)),
      ),
    removeSync: (path) => attempt("remove", path, () => removeSync(path)),
    syncDirectory,
    lock,
    watch,
  };
}

function stat(path: string): ReturnType<FileSystem["stat"]> {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats && { kind: stats.isDirectory() ? "directory" : "file", sizeBytes: stats.size };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOTDIR") return undefined;
    throw error;
  }
}

function makeDirectory(path: string): void {
  try {
    fs.mkdirSync(path);
  } catch (error) {
    if (stat(path)?.kind !== "directory") throw error;
  }
}

function removeSync(path: string): void {
  try {
    fs.unlinkSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
}

async function syncDirectory(path: string): Promise<void> {
  const fd = attempt("open", path, () => fs.openSync(path, "r"));
  try {
    await attemptAsync("sync", path, (done) => fs.fsync(fd, done));
  } finally {
    fs.closeSync(fd);
  }
}

function watch(directory: string, listener: () => void): () => void {
  try {
    const watcher = fs.watch(directory, { persistent: false }, () => listener());
    watcher.on("error", () => watcher.close());
    return () => watcher.close();
  } catch {
    // Out of watches, or a file system that has none. Callers poll as well.
    return () => {};
  }
}
