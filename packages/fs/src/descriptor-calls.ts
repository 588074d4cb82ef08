// Node's permission model cannot tell which file a descriptor belongs to, and so disables these
// calls, with no flag to allow them. A process that it lets load addons makes them through koffi.
// The descriptors are ones that Node has opened, on paths that it has granted.
import fs from "node:fs";
import { getSystemErrorName } from "node:util";
import type Koffi from "koffi";
import { optional } from "./optional.js";

type Done = (error: Error | null) => void;

/** koffi refuses more than 256 calls at once, and the thread pool runs far fewer. */
const SYNC_QUEUES = 16;

const libc = optional("koffi", (koffi: typeof Koffi) => {
  // Elsewhere Node's sync is another call than the C library's, which promises less on macOS.
  if (process.platform !== "linux") return undefined;
  const library = koffi.load(null);
  const queues = Array.from({ length: SYNC_QUEUES }, (): Promise<unknown> => Promise.resolve());
  let syncCount = 0;

  /** Must be asked before any other call can change the error number. */
  const failureOf = (name: string, result: number) => {
    if (result === 0) return null;
    const code = getSystemErrorName(-koffi.errno());
    return Object.assign(new Error(`${code}: ${name} failed`), { code });
  };
  const inBackground = (name: string) => {
    const call = library.func(`int ${name}(int)`);
    const start = (fd: number) =>
      new Promise<Error | null>((resolve) => {
        call.async(fd, (error: Error | null, result: number) =>
          resolve(error ?? failureOf(name, result)),
        );
      });
    return (fd: number, done: Done) => {
      const at = syncCount++ % SYNC_QUEUES;
      queues[at] = Promise.resolve(queues[at])
        .then(() => start(fd))
        .then(done, done);
    };
  };
  const atOnce = (name: string, parameters: string) => {
    const call = library.func(`int ${name}(${parameters})`);
    return (...args: number[]) => {
      const failure = failureOf(name, call(...args));
      if (failure !== null) throw failure;
    };
  };
  return {
    fsync: inBackground("fsync"),
    fdatasync: inBackground("fdatasync"),
    fchmod: atOnce("fchmod", "int, int"),
    fchown: atOnce("fchown", "int, int, int"),
  };
});

export function fsync(fd: number, done: Done): void {
  sync("fsync", fd, done);
}

export function fdatasync(fd: number, done: Done): void {
  sync("fdatasync", fd, done);
}

export function fchmod(fd: number, mode: number): void {
  try {
    fs.fchmodSync(fd, mode);
  } catch (error) {
    const calls = insteadOf(error);
    if (calls === undefined) throw error;
    calls.fchmod(fd, mode);
  }
}

export function fchown(fd: number, uid: number, gid: number): void {
  try {
    fs.fchownSync(fd, uid, gid);
  } catch (error) {
    const calls = insteadOf(error);
    if (calls === undefined) throw error;
    calls.fchown(fd, uid, gid);
  }
}

function sync(name: "fsync" | "fdatasync", fd: number, done: Done): void {
  fs[name](fd, (error) => {
    const calls = insteadOf(error);
    if (calls === undefined) done(error);
    else calls[name](fd, done);
  });
}

/** The C library's calls, if `error` says that Node's own are disabled. */
function insteadOf(error: unknown): ReturnType<typeof libc> {
  return (error as NodeJS.ErrnoException | null)?.code === "ERR_ACCESS_DENIED" ? libc() : undefined;
}
