import type { File, Lock, WindowsCalls } from "@log/fs";
import type { Directory, Node } from "./directory.js";
import { Inode } from "./inode.js";
import { locate } from "./paths.js";
import { failure, type Handle, type Process } from "./process.js";
import { Calls, simulatedFs } from "./simulated-fs.js";

/** A name that is listed, and of no use to anybody, until the last handle on its file is closed. */
interface Taken {
  readonly parent: Directory | undefined;
  readonly name: string;
  readonly node: Node;
  readonly code: "EPERM" | "EBUSY";
}

/** The simulated disk's calls, with the refusals that `WindowsCalls` lists. */
export function windowsCalls(process: Process): WindowsCalls {
  const calls = new Calls(process);
  const posix = simulatedFs(process, calls);
  const rules = new Rules(process);
  const removeSync = (path: string) => rules.remove(path, () => calls.remove(path));
  return {
    mapping: posix.mapping,
    open: (path, mode) => rules.open(path, mode, () => calls.open(path, mode)),
    stat: (path) => calls.stat(rules.usable("inspect", path)),
    inspect: (path) => calls.inspect(rules.usable("inspect", path)),
    list: (path) => [...calls.list(path), ...rules.takenIn(path)],
    makeDirectory: (path) => calls.makeDirectory(rules.usable("create", path)),
    renameSync: (from, to) => calls.rename(rules.usable("rename", from), rules.replaceable(to)),
    remove: (path) => process.latency().then(() => removeSync(path)),
    removeSync,
    syncDirectory: posix.syncDirectory,
    lock: (path) => rules.lock(path),
    watch: posix.watch,
    wait: () => process.latency(),
  };
}

class Rules {
  readonly #process: Process;
  #taken: Taken[] = [];

  constructor(process: Process) {
    this.#process = process;
  }

  /** Returns `path`, unless its name is that of a removed file or a lock. */
  usable(action: string, path: string): string {
    const taken = this.#takenAt(path);
    if (taken !== undefined) throw failure(action, path, taken.code);
    return path;
  }

  replaceable(path: string): string {
    const { node } = this.#locate(this.usable("rename", path));
    if (this.#isHeld(node)) throw failure("rename", path, "EPERM");
    return path;
  }

  takenIn(directory: string): string[] {
    const { node } = this.#locate(directory);
    return this.#stillTaken().flatMap(({ parent, name }) => (parent === node ? name : []));
  }

  open(path: string, mode: "read" | "write" | "create", open: () => File): File {
    const { node } = this.#locate(this.usable("open", path));
    if (mode === "create" && this.#isHeld(node, "mapping")) throw failure(mode, path, "EPERM");
    const file = open();
    const inode = this.#locate(path).node as Inode;
    return {
      read: (...args) => file.read(...args),
      write: (...args) => file.write(...args),
      size: () => file.size(),
      truncate: (sizeBytes) => {
        const isRefused = sizeBytes < inode.sizeBytes && this.#isHeld(inode, "mapping");
        if (isRefused) throw failure("truncate", path, "EPERM");
        file.truncate(sizeBytes);
      },
      sync: () => (mode === "read" ? Promise.reject(failure("sync", path, "EPERM")) : file.sync()),
      map: (length, use) => (length > inode.sizeBytes ? undefined : file.map(length, use)),
      close: () => file.close(),
    };
  }

  remove(path: string, remove: () => void): void {
    const { parent, name, node } = this.#locate(this.usable("remove", path));
    if (this.#isHeld(node, "mapping")) throw failure("remove", path, "EPERM");
    remove();
    if (node && this.#isHeld(node)) this.#taken.push({ parent, name, node, code: "EPERM" });
  }

  lock(path: string): Lock | undefined {
    this.#process.begin("lock", "lock", path);
    const { parent, name, problem } = this.#locate(path);
    if (parent === undefined) throw failure("lock", path, problem);
    if (this.#takenAt(path) !== undefined) return undefined;
    const handle: Handle = { kind: "lock", path, node: new Inode() };
    this.#process.handles.add(handle);
    this.#taken.push({ parent, name, node: handle.node, code: "EBUSY" });
    return { release: () => void this.#process.handles.delete(handle) };
  }

  #takenAt(path: string): Taken | undefined {
    const { parent, name } = this.#locate(path);
    return this.#taken.find(
      (one) => one.name === name && one.parent === parent && this.#isHeld(one.node),
    );
  }

  #stillTaken(): Taken[] {
    this.#taken = this.#taken.filter(({ node }) => this.#isHeld(node));
    return this.#taken;
  }

  #isHeld(node: Node | undefined, kind?: Handle["kind"]): boolean {
    for (const handle of this.#process.handles) {
      if (handle.node === node && (kind === undefined || handle.kind === kind)) return true;
    }
    return false;
  }

  #locate(path: string) {
    return locate(this.#process.machine.root, path);
  }
}
