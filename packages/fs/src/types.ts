/** How files are mapped into memory. With `"none"`, plain reads serve. */
export type MappingBinding = "mmap-io" | "koffi" | "none";

/**
 * All that the log asks of a disk.
 *
 * Every failure is a `LogError` with the system's error as its `cause`: `LOG_NOT_FOUND` for a
 * missing path, `LOG_FAILED` for a failed sync, else `LOG_IO`. Calls that may wait for the device
 * return promises; the others normally touch only the kernel's cache. A path means what it does
 * at the call. Without the optional methods, a log cannot tell that its files were moved or
 * hard-linked, and leaves their owner and mode alone.
 */
export interface FileSystem {
  /** What maps index files. */
  readonly mapping: MappingBinding;
  /** True if a `rename` goes ahead while `to` is open. Unless it is, keep that file closed. */
  readonly replacesOpenFiles?: boolean | undefined;
  /**
   * `"read"` and `"write"` need the file to exist; `"create"` makes it, or empties it.
   * @param permissions The most that a new file may have, before the umask.
   */
  open(path: string, mode: "read" | "write" | "create", permissions?: number): File;
  /** `undefined` when nothing is at `path`. Follows symbolic links. */
  stat(path: string): { kind: "file" | "directory"; sizeBytes: number } | undefined;
  /** The names in a directory, in any order. */
  list(directory: string): string[];
  /** Makes one directory in an existing one. No error if it is there already. */
  makeDirectory(path: string): void;
  /**
   * Replaces `to` in one step. Both paths are in the same directory. If the cause of a failure is
   * `EBUSY`, another program has one of them open, and nothing has changed.
   */
  rename(from: string, to: string): Promise<void>;
  /** Removes a file; handles on it keep working. No error if it is gone already. */
  remove(path: string): Promise<void>;
  /** The same, for a small file and a caller that cannot wait. */
  removeSync(path: string): void;
  /** Makes the creates, renames and removes so far in this directory survive power loss. */
  syncDirectory(path: string): Promise<void>;
  /**
   * Locks an existing file or directory against every other caller, in this thread or any
   * process, without waiting: `undefined` means that it is held. A lock ends with its holder.
   */
  lock(path: string): Lock | undefined;
  /**
   * Calls `listener` soon after a file in `directory` changes, until the returned function is
   * called. A hint only: calls may be merged or missed. Never throws, and keeps no process alive.
   */
  watch(directory: string, listener: () => void): () => void;
  /** `undefined` when nothing is at `path`. Follows symbolic links. */
  inspect?(path: string): Inspection | undefined;
  /** Changes the owner, group or mode of a file or directory, and never through a symbolic link. */
  setAccess?(path: string, access: Partial<Access>): void;
  /** The name of the file system, such as `"NFS"`, if other machines may share it. Never throws. */
  networkName?(path: string): string | undefined;
  /** The room left on the disk of `path`, if known. A quota may allow less. Never throws. */
  freeBytes?(path: string): number | undefined;
}

/** Who may use a file or directory. */
export interface Access {
  uid: number;
  gid: number;
  /** The permission bits, as `chmod` takes them. */
  mode: number;
}

/** Two paths with the same `device` and `inode` are the same file, as long as that is kept open. */
export interface Inspection extends Access {
  device: bigint;
  inode: bigint;
  /** How many names a file has. */
  linkCount: number;
}

/** An open file. No call may follow `close`, and `close` may not overlap a `sync`. */
export interface File {
  /** Reads up to `length` bytes into `target` at `start`. Returns how many: 0 at the end. */
  read(target: Uint8Array, start: number, length: number, position: number): number;
  /** Writes up to `length` bytes, at least one, and returns how many. Writes none if it throws. */
  write(source: Uint8Array, start: number, length: number, position: number): number;
  size(): number;
  truncate(sizeBytes: number): void;
  /**
   * Makes the contents and size as of this call survive power loss, whichever handle wrote them.
   * After a failure, unsynced bytes may still read back and yet never reach the disk.
   */
  sync(): Promise<void>;
  /**
   * Maps the first `lengthBytes` for reading, or returns `undefined` if that cannot be done. The
   * length may exceed the file's, to leave room for growth, but touching a byte past the end of
   * the file kills the process. A mapping sees later writes and outlives `close`.
   * @param isFinished Promises that nobody will shrink the file, which Windows refuses if it is mapped.
   */
  map(lengthBytes: number, use: "index" | "store", isFinished?: boolean): Mapping | undefined;
  /**
   * Whether a write over bytes that the file has stays in their blocks. Only then does a store
   * allocate ahead, and later shrink the file, mapped or not. Never throws.
   */
  overwritesInPlace?(): boolean;
  /**
   * Maps the bytes from `start` to `end` for writing, or returns `undefined` unless such a write can
   * need no new space. They must have been written before, and stay in the file until `unmap`.
   */
  mapForWriting?(start: number, end: number): WritableMapping | undefined;
  /** Never throws: what must be known about the data was learnt from `sync`. */
  close(): void;
}

export interface Mapping {
  /** Starts at byte 0 of the file. Must not be touched after `unmap`. */
  readonly bytes: Uint8Array;
  unmap(): void;
}

export interface WritableMapping {
  /**
   * Copies the first `length` bytes of `source` to a `position` in the file, within the mapping. They
   * are then in the kernel, as after a `write`, but no watcher is told. A disk error kills the process.
   */
  write(source: Uint8Array, length: number, position: number): void;
  unmap(): void;
}

export interface Lock {
  release(): void;
}
