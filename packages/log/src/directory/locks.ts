import { dirname, join } from "node:path";
import { LogError } from "@log/errors";
import { type FileSystem, type Inspection, type Lock, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { ignoringFailure, systemCodeOf, unlessMissing } from "../support/errors.js";
import { type BoundDirectory, isSameFile } from "./bound-directory.js";
import { readStart } from "./files.js";
import { isShared } from "./hard-links.js";
import { LOCK_FILE } from "./names.js";

/**
 * A lock on a file, which unlike one on a directory also holds between the machines
 * that share a file system. The file says which directory it is from. So a copy made with hard links
 * can tell its own holder from the original's, and take a file of its own.
 */
export class FileLock implements Lock {
  readonly #fs: FileSystem;
  readonly #path: string;
  readonly #lock: Lock;
  readonly #file: Inspection | undefined;
  #isTemporary: boolean;

  /** `undefined` if it is held. */
  static take(fs: FileSystem, path: string): FileLock | undefined {
    const isNew = fs.stat(path) === undefined;
    if (!isNew && isShared(fs, path) && !removeShared(fs, path)) return undefined;
    if (fs.stat(path) === undefined) fs.open(path, "create").close();
    const lock = unlessMissing(() => fs.lock(path));
    try {
      return lock && new FileLock(fs, path, lock, isNew);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  private constructor(fs: FileSystem, path: string, lock: Lock, isNew: boolean) {
    this.#fs = fs;
    this.#path = path;
    this.#lock = lock;
    this.#file = fs.inspect?.(path);
    this.#isTemporary = isNew;
  }

  /** False if somebody has deleted or replaced the file, which then keeps nobody out. */
  get isInPlace(): boolean {
    return this.#file === undefined || isSameFile(this.#file, this.#fs.inspect?.(this.#path));
  }

  /** For a holder that goes ahead. One that does not leaves the directory as it found it. */
  keep(): void {
    const [fs, path] = [this.#fs, this.#path];
    this.#isTemporary = false;
    ignoringFailure(() => {
      const label = labelFor(fs, path);
      if (label === undefined || labelOf(fs, path) === label) return;
      const file = fs.open(path, "write");
      try {
        file.truncate(0);
        writeFully(file, Buffer.from(label), 0);
      } finally {
        file.close();
      }
    });
  }

  release(): void {
    if (this.#isTemporary) ignoringFailure(() => this.isInPlace && this.#fs.removeSync(this.#path));
    this.#lock.release();
  }
}

/** Starts what must last just as long as the writer's lock. It ends before the lock does. */
export type LockCompanion = () => Promise<Lock>;

/** The writer's lock: on `log.lock`, and on the directory, which nobody can delete by mistake. */
export class WriterLock implements Lock {
  readonly #directory: BoundDirectory;
  readonly #onDirectory: Lock;
  readonly #isOnNetwork: boolean;
  /** `undefined` while a local disk has no room for the file. */
  #onFile: FileLock | undefined;
  #companion: Lock | undefined;

  /** Also refuses a process that could not make files for the log's owner. */
  constructor(directory: BoundDirectory) {
    this.#directory = directory;
    this.#isOnNetwork = directory.fs.networkName?.(directory.dir) !== undefined;
    this.#onDirectory = directory.fs.lock(directory.dir) ?? throwLocked(directory);
    try {
      this.#unlessFull(() => {
        directory.checkOwner();
        this.#onFile = this.#lockFile() ?? throwLocked(directory);
      });
    } catch (error) {
      this.#onDirectory.release();
      throw error;
    }
  }

  async start(companion: LockCompanion): Promise<void> {
    this.#companion = await companion();
  }

  keep(): void {
    this.#onFile?.keep();
  }

  /** Takes the file's lock again if the file is gone. Throws if another writer may have been in. */
  renew(): void {
    if (this.#onFile?.isInPlace) return;
    if (this.#isOnNetwork) throw this.#directory.lost(`The lock ${this.#path} was deleted`);
    this.#unlessFull(() => {
      const lock = this.#lockFile();
      if (lock === undefined) throw this.#directory.lost(`Another writer took ${this.#path}`);
      this.#onFile?.release();
      this.#onFile = lock;
      lock.keep();
    });
  }

  release(): void {
    this.#companion?.release();
    this.#onFile?.release();
    this.#onDirectory.release();
  }

  /** A full disk must not keep a log from being opened and trimmed. Locally, one lock is enough. */
  #unlessFull(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.#isOnNetwork || !["ENOSPC", "EDQUOT"].includes(systemCodeOf(error))) throw error;
    }
  }

  get #path(): string {
    return join(this.#directory.dir, LOCK_FILE);
  }

  #lockFile(): FileLock | undefined {
    return FileLock.take(this.#directory.fs, this.#path);
  }
}

function throwLocked({ dir }: Place): never {
  throw new LogError(
    "LOG_LOCKED",
    `${dir} is open for writing elsewhere. Close that handle, or open this one with readOnly.`,
  );
}

/** Takes away this directory's name for a shared lock file. False if it is held for this directory. */
function removeShared(fs: FileSystem, path: string): boolean {
  const lock = unlessMissing(() => fs.lock(path));
  try {
    const label = lock === undefined ? ignoringFailure(() => labelOf(fs, path)) : undefined;
    if (lock === undefined && (!label || label === labelFor(fs, path))) return false;
    fs.removeSync(path);
    return true;
  } finally {
    lock?.release();
  }
}

/** A device's number differs from one machine to the next, and a hard link never leaves its device. */
function labelFor(fs: FileSystem, path: string): string | undefined {
  const home = fs.inspect?.(dirname(path));
  return home && `directory ${home.inode}\n`;
}

function labelOf(fs: FileSystem, path: string): string | undefined {
  return readStart(fs, path, 64)?.toString();
}
