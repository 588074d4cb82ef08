import type { File, FileSystem } from "@log/fs";

/**
 * Notes where an index breaks the rules for its file. It notes and does not throw, because an index
 * is free to swallow the errors of its disk.
 */
export class WatchedFs {
  readonly fs: FileSystem;
  readonly breaches: string[] = [];
  /** Descriptors and mappings. */
  readonly held = new Set<object>();
  readonly #path: string;
  readonly #isReadOnly: boolean;

  constructor(inner: FileSystem, path: string, isReadOnly: boolean) {
    this.#path = path;
    this.#isReadOnly = isReadOnly;
    this.fs = {
      mapping: inner.mapping,
      open: (name, mode) => {
        if (mode !== "read") this.#change(name);
        if (mode === "create" && (inner.stat(name)?.sizeBytes ?? 0) > 0) this.#shrink();
        return this.#watch(inner.open(name, mode));
      },
      stat: (name) => inner.stat(name),
      list: (directory) => inner.list(directory),
      makeDirectory: (name) => inner.makeDirectory(this.#change(name)),
      rename: (from, to) => inner.rename(this.#change(from), this.#change(to)),
      remove: (name) => inner.remove(this.#change(name)),
      removeSync: (name) => inner.removeSync(this.#change(name)),
      syncDirectory: (name) => inner.syncDirectory(name),
      lock: (name) => inner.lock(name),
      watch: (directory, listener) => inner.watch(directory, listener),
    };
  }

  #change(path: string): string {
    if (this.#isReadOnly) this.breaches.push(`It changed ${path} though readOnly was set.`);
    if (path !== this.#path) this.breaches.push(`It changed ${path}, which is not its file.`);
    return path;
  }

  #shrink(): void {
    this.breaches.push("It shrank a file that others may have mapped. Remove it and make another.");
  }

  #watch(file: File): File {
    this.held.add(file);
    return {
      read: (...args) => file.read(...args),
      write: (...args) => file.write(...args),
      size: () => file.size(),
      truncate: (sizeBytes) => {
        if (sizeBytes < file.size()) this.#shrink();
        file.truncate(sizeBytes);
      },
      sync: () => file.sync(),
      map: (...args) => {
        const mapping = file.map(...args);
        if (mapping === undefined) return undefined;
        this.held.add(mapping);
        const unmap = () => {
          this.held.delete(mapping);
          mapping.unmap();
        };
        return { bytes: mapping.bytes, unmap };
      },
      close: () => {
        this.held.delete(file);
        file.close();
      },
    };
  }
}
