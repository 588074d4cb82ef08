import { join, sep } from "node:path";
import { LogError } from "@log/errors";
import type { File, FileSystem, Inspection } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { ignore } from "../support/serial.js";
import { giveAccess, type Kind, type Model, modelOf, notOwner, ownUid } from "./access.js";
import { unshareCache } from "./hard-links.js";
import { CONSUMERS_DIRECTORY } from "./names.js";

/** Their checksums are salted with their id, so another log's file never passes for one of them. */
const SELF_CHECKING = /\.(store|index)$/;
/** Files that are changed in place, and hold nothing that a crash must not take. */
const CACHE = /\.(index|next)$/;

/**
 * One directory, whatever becomes of its path. Its `fs` is the file system that a handle uses. That
 * refuses to touch the path once it leads elsewhere, changes no cache that a hard-linked copy shares,
 * and gives what it makes the log's owner and permissions. Reads and writes of open files cost nothing.
 */
export class BoundDirectory implements Place {
  readonly dir: string;
  readonly fs: FileSystem;
  /** Hears of each error that `check` throws. */
  onLost: (error: LogError) => void = ignore;
  /** The store being written. If it is gone, what is in the directory is no longer this log. */
  activePath: () => string | undefined = () => undefined;
  readonly #plain: Place;
  readonly #code: "LOG_FAILED" | "LOG_NOT_FOUND";
  readonly #model: () => Model | undefined;
  readonly #home: Inspection | undefined;
  /** The stores that have been opened for writing, as they were then. */
  readonly #written = new Map<string, Inspection>();

  /** @param code What the handle's calls fail with when the directory is lost. */
  constructor(place: Place, code: "LOG_FAILED" | "LOG_NOT_FOUND", model = () => modelOf(place)) {
    this.dir = place.dir;
    this.#plain = place;
    this.#code = code;
    this.#model = model;
    this.#home = place.fs.inspect?.(place.dir);
    this.fs = this.#home === undefined ? place.fs : this.#wrap(place.fs);
  }

  /** Throws unless the path still leads to this directory, and the store being written is in it. */
  check(): void {
    this.#expect(this.dir, this.#home, "The directory");
    const path = this.activePath();
    if (path !== undefined) this.#expect(path, this.#written.get(path), "The file");
  }

  /** The error for a file that somebody has taken from under this handle. */
  lost(problem: string): LogError {
    const advice = "Another log may be there now, so this handle touches nothing more. Close it.";
    const error = new LogError(this.#code, `${problem} while the log was open. ${advice}`);
    this.onLost(error);
    return error;
  }

  /** Throws now if this process could not make files for the log's owner later. */
  checkOwner(name = "log.owner"): void {
    const uid = this.#model()?.file.uid;
    if (uid === undefined || uid === ownUid(this)) return;
    const path = join(this.dir, `${name}.tmp`);
    this.fs.open(path, "create").close();
    this.fs.removeSync(path);
  }

  #expect(path: string, known: Inspection | undefined, what: string): void {
    if (known === undefined) return;
    const found = this.#plain.fs.inspect?.(path);
    if (found === undefined) throw this.lost(`${what} ${path} was deleted or moved`);
    if (!isSameFile(found, known)) throw this.lost(`${what} ${path} was replaced by another`);
  }

  #wrap(fs: FileSystem): FileSystem {
    const checked = (path: string) => {
      if (this.#contains(path)) this.check();
      return path;
    };
    const forgotten = (path: string) => {
      this.#written.delete(checked(path));
      return path;
    };
    return {
      get mapping() {
        return fs.mapping;
      },
      replacesOpenFiles: fs.replacesOpenFiles,
      open: (path, mode, permissions) =>
        this.#contains(path) ? this.#open(path, mode) : fs.open(path, mode, permissions),
      stat: (path) => fs.stat(path),
      list: (path) => fs.list(checked(path)),
      makeDirectory: (path) => {
        const isNew = this.#contains(path) && fs.stat(checked(path)) === undefined;
        // A folder cannot be taken back, so a file tries first whether it would be refused.
        if (isNew)
          this.checkOwner(
            path === join(this.dir, CONSUMERS_DIRECTORY) ? CONSUMERS_DIRECTORY : undefined,
          );
        fs.makeDirectory(path);
        if (isNew) this.#adopt(path, "directory", this.#model());
      },
      rename: async (from, to) => fs.rename(checked(from), to),
      remove: async (path) => fs.remove(forgotten(path)),
      removeSync: (path) => fs.removeSync(forgotten(path)),
      syncDirectory: async (path) => fs.syncDirectory(checked(path)),
      lock: (path) => fs.lock(checked(path)),
      watch: (path, listener) => fs.watch(path, listener),
      inspect: fs.inspect?.bind(fs),
      setAccess: fs.setAccess?.bind(fs),
      networkName: fs.networkName?.bind(fs),
      freeBytes: fs.freeBytes?.bind(fs),
    };
  }

  #open(path: string, mode: "read" | "write" | "create"): File {
    const { fs } = this.#plain;
    if (mode !== "read" || !SELF_CHECKING.test(path)) this.check();
    if (mode === "create") return this.#create(path);
    if (mode === "read") return fs.open(path, mode);
    const found = fs.inspect?.(path);
    if (found && found.linkCount > 1 && CACHE.test(path)) unshareCache(this.fs, path);
    if (found && path.endsWith(".store")) this.#written.set(path, found);
    return fs.open(path, mode);
  }

  #create(path: string): File {
    const { fs } = this.#plain;
    const model = this.#model();
    // What is there may be shared with a copy, another user's, or a link to anywhere.
    if (!path.endsWith(".lock")) fs.removeSync(path);
    // Until it has the log's permissions, nobody else may open it.
    const file = fs.open(path, "create", model?.file.mode === undefined ? undefined : 0o600);
    try {
      this.#adopt(path, "file", model);
      return file;
    } catch (error) {
      file.close();
      fs.removeSync(path);
      throw error;
    }
  }

  #adopt(path: string, kind: Kind, model: Model | undefined): void {
    const found = model && giveAccess(this.#plain.fs, path, model[kind]);
    const uid = model?.[kind].uid;
    if (!found || uid === undefined || found.uid === uid) return;
    const isConsumers = path.startsWith(join(this.dir, CONSUMERS_DIRECTORY));
    const mode = model.modeForGuest(kind, found, isConsumers);
    if (mode === undefined) throw notOwner(this, uid);
    giveAccess(this.#plain.fs, path, { mode });
  }

  #contains(path: string): boolean {
    return path === this.dir || path.startsWith(this.dir.endsWith(sep) ? this.dir : this.dir + sep);
  }
}

export function isSameFile(a: Inspection, b: Inspection | undefined): boolean {
  return a.inode === b?.inode && a.device === b.device;
}
