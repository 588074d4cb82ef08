import fs from "node:fs";
import { checkKeys, describeValue, LogError } from "@log/errors";
import { fsync } from "./descriptor-calls.js";
import { lock } from "./lock.js";
import { bestBinding, canMap, doesLoad } from "./mapping.js";
import { freeBytes, inspect, networkName, setAccess, unlessNotDirectory } from "./metadata.js";
import { NodeFile } from "./node-file.js";
import { attempt, attemptAsync } from "./system-error.js";
import type { FileSystem, MappingBinding } from "./types.js";
import { windowsCalls } from "./windows/node-calls.js";
import { windowsFs } from "./windows/windows-fs.js";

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
  if (mapping !== undefined && !doesLoad(mapping)) {
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `The mapping binding ${describeValue(mapping)} does not load here. Install it, or leave the option out.`,
    );
  }
  const common = commonFs(() => (mapping === undefined ? bestBinding() : usable(mapping)));
  return process.platform === "win32" ? windowsFs(windowsCalls(common)) : common;
}

function usable(binding: MappingBinding): MappingBinding {
  return canMap(binding) ? binding : "none";
}

function commonFs(binding: () => MappingBinding): FileSystem {
  return {
    replacesOpenFiles: true,
    get mapping() {
      return binding();
    },
    open: (path, mode, permissions) => new NodeFile(path, mode, binding, permissions),
    stat: (path) => attempt("inspect", path, () => stat(path)),
    list: (directory) => attempt("list", directory, () => fs.readdirSync(directory)),
    makeDirectory: (path) => attempt("create", path, () => makeDirectory(path)),
    // A path is used at the call. On the thread pool it could come to mean another file first.
    rename: async (from, to) => attempt("rename", from, () => fs.renameSync(from, to)),
    remove,
    removeSync: (path) => attempt("remove", path, () => removeSync(path)),
    syncDirectory,
    lock,
    watch,
    inspect: (path) => attempt("inspect", path, () => inspect(path)),
    setAccess: (path, access) =>
      attempt("set the owner and mode of", path, () => setAccess(path, access)),
    networkName,
    freeBytes,
  };
}

function stat(path: string): ReturnType<FileSystem["stat"]> {
  const stats = unlessNotDirectory(() => fs.statSync(path, { throwIfNoEntry: false }));
  return stats && { kind: stats.isDirectory() ? "directory" : "file", sizeBytes: stats.size };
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

/** The slow part is to free the file's blocks, which happens at its last close, on the thread pool. */
async function remove(path: string): Promise<void> {
  let fd: number | undefined;
  try {
    fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  } catch {
    // Then the unlink frees them, or says what is wrong.
  }
  try {
    attempt("remove", path, () => removeSync(path));
  } finally {
    await new Promise((done) => (fd === undefined ? done(undefined) : fs.close(fd, done)));
  }
}

async function syncDirectory(path: string): Promise<void> {
  const fd = attempt("open", path, () => fs.openSync(path, "r"));
  try {
    await attemptAsync("sync", path, (done) => fsync(fd, done));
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
