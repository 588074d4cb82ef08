import type Koffi from "koffi";
import type { Region } from "../libc.js";

const PAGE_READONLY = 2;
const FILE_MAP_READ = 4;

/** Maps files for reading. Windows refuses a length beyond the end of the file. */
export function windowsMapper(koffi: typeof Koffi) {
  const kernel32 = koffi.load("kernel32.dll");
  // Node's descriptors belong to its own copy of the C runtime, so only it can say what they are.
  const handleOf = koffi.load(process.execPath).func("intptr_t uv_get_osfhandle(int)");
  const createMapping = kernel32.func(
    "intptr_t __stdcall CreateFileMappingW(intptr_t, void *, uint32_t, uint32_t, uint32_t, void *)",
  );
  const mapView = kernel32.func(
    "void * __stdcall MapViewOfFile(intptr_t, uint32_t, uint32_t, uint32_t, size_t)",
  );
  const unmapView = kernel32.func("int __stdcall UnmapViewOfFile(void *)");
  const closeHandle = kernel32.func("int __stdcall CloseHandle(intptr_t)");

  return (fd: number, lengthBytes: number): Region | undefined => {
    const file: number = handleOf(fd);
    // Given the handle that stands for none, Windows would map blank memory.
    if (file === -1) return undefined;
    const section: number = createMapping(file, null, PAGE_READONLY, 0, lengthBytes, null);
    if (section === 0) return undefined;
    const address: bigint | null = mapView(section, FILE_MAP_READ, 0, 0, lengthBytes);
    closeHandle(section);
    return address === null ? undefined : { address, unmap: () => unmapView(address) };
  };
}
