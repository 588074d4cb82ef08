import type Koffi from "koffi";

export const PROT_READ = 1;
const PROT_WRITE = 2;
export const MAP_SHARED = 1;
const MAP_PRIVATE = 2;
const MAP_FIXED = 0x10;
const MAP_ANONYMOUS = process.platform === "linux" ? 0x20 : 0x1000;

/** Mapped memory that JavaScript cannot see yet. */
export interface Region {
  readonly address: bigint;
  unmap(): void;
}

/** The few calls of POSIX that Node lacks. */
export function bindLibc(koffi: typeof Koffi) {
  const library = koffi.load(null);
  const mmap = library.func("void *mmap(void *, size_t, int, int, int, long)");
  const munmap = library.func("int munmap(void *, size_t)");
  const flock = library.func("int flock(int, int)");
  const mapFailed = BigInt.asUintN(koffi.sizeof("void *") * 8, -1n);

  return {
    /** For reading from the start of the file, or else for writing from `writableStart`. */
    map(fd: number, lengthBytes: number, writableStart?: number): Region | undefined {
      const protection = writableStart === undefined ? PROT_READ : PROT_READ | PROT_WRITE;
      const address: bigint = mmap(
        null,
        lengthBytes,
        protection,
        MAP_SHARED,
        fd,
        writableStart ?? 0,
      );
      if (address === mapFailed) return undefined;
      return { address, unmap: () => munmap(address, lengthBytes) };
    },
    /** Puts blank pages in the place of someone else's mapping, which lets go of its file. */
    blank(mapped: Uint8Array): void {
      mmap(mapped, mapped.length, PROT_READ, MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS, -1, 0);
    },
    /** Returns 0 or the error number. */
    flock: (fd: number, operation: number): number =>
      flock(fd, operation) === 0 ? 0 : koffi.errno(),
  };
}
