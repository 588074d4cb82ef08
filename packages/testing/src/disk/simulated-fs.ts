import { resolve } from "node:path";
import type { File, FileSystem, Inspection, Lock, MappingBinding } from "@log/fs";
import { Directory } from "./directory.js";
import { Inode } from "./inode.js";
import { type Location, locate } from "./paths.js";
import { failure, type Handle, type Process } from "./process.js";
import { SimulatedFile } from "./simulated-file.js";

/** One process's view of the disk. Like `nodeFs()`, a plain object that can be spread to wrap it. */
export function simulatedFs(process: Process, calls = new Calls(process)): FileSystem {
  // The simulated mappings behave as koffi's do: they end at `unmap`.
  const mapping: MappingBinding = process.machine.canMap ? "koffi" : "none";
  return {
    mapping,
    replacesOpenFiles: true,
    open: (path, mode) => calls.open(path, mode),
    stat: (path) => calls.stat(path),
    list: (directory) => calls.list(directory),
    makeDirectory: (path) => calls.makeDirectory(path),
    rename: (from, to) => calls.later([from, to], (at) => calls.rename(from, to, at)),
    remove: (path) => calls.later([path], (at) => calls.remove(path, at)),
    removeSync: (path) => calls.remove(path),
    syncDirectory: (path) => calls.syncDirectory(path),
    lock: (path) => calls.lock(path),
    watch: (directory, listener) => calls.watch(directory, listener),
    inspect: (path) => calls.inspect(path),
  };
}

/** The operations on names, by the rules of POSIX. */
export class Calls {
  readonly #process: Process;

  constructor(process: Process) {
    this.#process = process;
  }

  /** Finds the directories of `paths` now, as the real calls do, and lets `act` look in them later. */
  async later(paths: string[], act: (at: (path: string) => Location) => void): Promise<void> {
    const found = new Map(paths.map((path) => [path, this.#locate(path)]));
    await this.#process.latency();
    act((path) => {
      const location = found.get(path) as Location;
      const { parent, name, node } = location;
      return { ...location, node: parent === undefined ? node : parent.entries.get(name) };
    });
  }

  open(path: string, mode: "read" | "write" | "create"): File {
    const action = mode === "create" ? mode : "open";
    this.#process.begin(action, action, path);
    const { parent, name, node, problem } = this.#locate(path);
    if (node instanceof Directory) throw failure(action, path, "EISDIR");
    if (parent === undefined || (node === undefined && mode !== "create")) {
      throw failure(action, path, problem);
    }
    const inode = node ?? this.#process.machine.numbered(new Inode());
    if (mode === "create") {
      if (node === undefined) parent.set(name, inode);
      inode.resize(0);
      this.#process.notify(path);
    }
    return new SimulatedFile(this.#process, inode, path, mode !== "read");
  }

  stat(path: string): ReturnType<FileSystem["stat"]> {
    this.#process.begin("stat", "inspect", path);
    const { node } = this.#locate(path);
    if (node instanceof Directory) return { kind: "directory", sizeBytes: 0 };
    return node && { kind: "file", sizeBytes: node.sizeBytes };
  }

  inspect(path: string): Inspection | undefined {
    this.#process.begin("stat", "inspect", path);
    const { node } = this.#locate(path);
    if (node === undefined) return undefined;
    const linkCount = this.#process.machine.linkCountOf(node);
    return { device: 0n, inode: BigInt(node.number), linkCount, uid: 0, gid: 0, mode: 0o777 };
  }

  list(path: string): string[] {
    this.#process.begin("list", "list", path);
    const names = [...this.#directory("list", path).entries.keys()];
    // No order is promised, so none may be relied on.
    return this.#process.machine.random.chance(0.5) ? names.reverse() : names;
  }

  makeDirectory(path: string): void {
    this.#process.begin("makeDirectory", "create", path);
    const { parent, name, node, problem } = this.#locate(path);
    if (node instanceof Directory) return;
    if (node !== undefined) throw failure("create", path, "EEXIST");
    if (parent === undefined) throw failure("create", path, problem);
    parent.set(name, this.#process.machine.numbered(new Directory()));
    this.#process.notify(path);
  }

  rename(from: string, to: string, at = (one: string) => this.#locate(one)): void {
    this.#process.begin("rename", "rename", from);
    const [source, target] = [at(from), at(to)];
    if (source.node === undefined) throw failure("rename", from, source.problem);
    if (target.node instanceof Directory) throw failure("rename", from, "EISDIR");
    if (target.parent === undefined) throw failure("rename", from, target.problem);
    if (target.parent !== source.parent) throw failure("rename", from, "EXDEV");
    target.parent.set(target.name, source.node);
    this.#process.notify(to);
  }

  remove(path: string, at = (one: string) => this.#locate(one)): void {
    this.#process.begin("remove", "remove", path);
    const { parent, name, node, problem } = at(path);
    if (node instanceof Directory) throw failure("remove", path, "EISDIR");
    if (problem === "ENOTDIR") throw failure("remove", path, problem);
    if (node === undefined) return;
    parent?.set(name, undefined);
    this.#process.notify(path);
  }

  /** Two operations, as on a real disk: the directory is opened, then synced. */
  async syncDirectory(path: string): Promise<void> {
    this.#process.begin("open", "open", path);
    const directory = this.#directory("open", path);
    const { changeCount } = directory;
    await this.#process.syncLatency();
    this.#process.begin("syncDirectory", "sync", path);
    directory.sync(changeCount);
  }

  lock(path: string): Lock | undefined {
    this.#process.begin("lock", "lock", path);
    const { handles } = this.#process;
    const { node, problem } = this.#locate(path);
    if (node === undefined) throw failure("lock", path, problem);
    for (const held of handles) if (held.kind === "lock" && held.node === node) return undefined;
    const handle: Handle = { kind: "lock", path, node };
    handles.add(handle);
    return { release: () => void handles.delete(handle) };
  }

  watch(directory: string, listener: () => void): () => void {
    const watcher = { directory: resolve(directory), listener };
    this.#process.watchers.add(watcher);
    return () => void this.#process.watchers.delete(watcher);
  }

  #locate(path: string): Location {
    return locate(this.#process.machine.root, path);
  }

  #directory(action: string, path: string): Directory {
    const { node, problem } = this.#locate(path);
    if (node instanceof Directory) return node;
    throw failure(action, path, node === undefined ? problem : "ENOTDIR");
  }
}
