import { isMainThread } from "node:worker_threads";
import { libc, MAP_SHARED, PROT_READ } from "./libc.js";
import { optional } from "./optional.js";
import type { Mapping, MappingBinding } from "./types.js";

interface MmapIo {
  map(size: number, protection: number, flags: number, fd: number): Buffer;
}

/** mmap-io takes sizes as 32-bit integers. */
const MAX_MAPPING_BYTES = 2 ** 31 - 1;

const mmapIo = optional("mmap-io", (module: MmapIo) => module);

export function isAvailable(binding: MappingBinding): boolean {
  if (binding === "mmap-io") return mmapIo() !== undefined;
  return binding === "none" || (binding === "koffi" && libc() !== undefined);
}

export function bestBinding(): MappingBinding {
  // A worker can be terminated at any moment. In the middle of making a mapping that aborts the
  // whole process, and at any other time it leaves the mapping, and the file's space, for good.
  if (!isMainThread) return "none";
  return (["mmap-io", "koffi"] as const).find(isAvailable) ?? "none";
}

export function map(binding: MappingBinding, fd: number, lengthBytes: number): Mapping | undefined {
  if (binding === "none" || lengthBytes < 1 || lengthBytes > MAX_MAPPING_BYTES) return undefined;
  try {
    const mapping =
      binding === "koffi" ? libc()?.map(fd, lengthBytes) : mapWithMmapIo(fd, lengthBytes);
    return mapping && unmapOnce(mapping);
  } catch {
    // Out of address space, or a runtime that forbids foreign memory. Plain reads serve.
    return undefined;
  }
}

function mapWithMmapIo(fd: number, lengthBytes: number): Mapping | undefined {
  const bytes = mmapIo()?.map(lengthBytes, PROT_READ, MAP_SHARED, fd);
  // mmap-io unmaps only when the garbage collector gets to it, and until then a deleted file
  // would keep its disk space.
  return bytes && { bytes, unmap: () => libc()?.blank(bytes) };
}

/** A second unmap could hit whatever has been mapped at that address since. */
function unmapOnce({ bytes, unmap }: Mapping): Mapping {
  let mapped = true;
  return {
    bytes,
    unmap() {
      if (mapped) unmap();
      mapped = false;
    },
  };
}
