import { isMainThread } from "node:worker_threads";
import { MAP_SHARED, PROT_READ } from "./libc.js";
import { native } from "./native.js";
import { optional } from "./optional.js";
import type { Mapping, MappingBinding, WritableMapping } from "./types.js";

interface MmapIo {
  map(size: number, protection: number, flags: number, fd: number): Buffer;
}

/** mmap-io takes sizes as 32-bit integers. */
const MAX_MAPPING_BYTES = 2 ** 31 - 1;
/** A mapping must begin at a page, and Linux has none larger. */
const MAX_PAGE_BYTES = 64 * 1024;

const mmapIo = optional("mmap-io", (module: MmapIo) => module);

/** Whether its package is there. A program may name such a binding, even if it cannot map here. */
export function doesLoad(binding: MappingBinding): boolean {
  if (binding === "mmap-io") return mmapIo() !== undefined;
  return binding === "none" || (binding === "koffi" && native() !== undefined);
}

export function canMap(binding: MappingBinding): boolean {
  // mmap-io cannot be made to unmap on Windows, where its file could then not be deleted.
  if (binding === "mmap-io") return process.platform !== "win32" && doesLoad(binding);
  return binding === "koffi" && native()?.mapper.canView === true;
}

export function bestBinding(): MappingBinding {
  // A worker can be terminated at any moment. In the middle of making a mapping that aborts the
  // whole process, and at any other time it leaves the mapping, and the file's space, for good.
  if (!isMainThread) return "none";
  return (["mmap-io", "koffi"] as const).find(canMap) ?? "none";
}

export function map(binding: MappingBinding, fd: number, lengthBytes: number): Mapping | undefined {
  if (binding === "none" || lengthBytes < 1 || lengthBytes > MAX_MAPPING_BYTES) return undefined;
  try {
    const mapping =
      binding === "koffi" ? native()?.mapper.map(fd, lengthBytes) : mapWithMmapIo(fd, lengthBytes);
    return mapping && unmapOnce(mapping);
  } catch {
    // Out of address space, say. Plain reads serve.
    return undefined;
  }
}

/** On Linux only. A worker gets none, for the reason given in `bestBinding`. */
export function mapForWriting(fd: number, start: number, end: number): WritableMapping | undefined {
  if (!isMainThread || end > MAX_MAPPING_BYTES) return undefined;
  const base = start - (start % MAX_PAGE_BYTES);
  const mapping = native()?.mapper.map(fd, end - base, base);
  if (mapping === undefined) return undefined;
  let { bytes, unmap } = unmapOnce(mapping);
  return {
    write: (source, length, position) =>
      bytes.set(new Uint8Array(source.buffer, source.byteOffset, length), position - base),
    unmap() {
      // A late write then throws, and does not land in whatever is mapped there next.
      bytes = new Uint8Array(0);
      unmap();
    },
  };
}

function mapWithMmapIo(fd: number, lengthBytes: number): Mapping | undefined {
  const bytes = mmapIo()?.map(lengthBytes, PROT_READ, MAP_SHARED, fd);
  // mmap-io unmaps only when the garbage collector gets to it, and until then a deleted file
  // would keep its disk space.
  return bytes && { bytes, unmap: () => native()?.libc?.blank(bytes) };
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
