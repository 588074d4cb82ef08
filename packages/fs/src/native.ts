import type Koffi from "koffi";
import { bindLibc, type Region } from "./libc.js";
import { optional } from "./optional.js";
import type { Mapping } from "./types.js";
import { windowsMapper } from "./windows/kernel32.js";

/** The system's own calls, through koffi. */
export const native = optional("koffi", (koffi: typeof Koffi) => {
  if (process.platform === "win32") {
    return { libc: undefined, mapper: new Mapper(koffi, windowsMapper(koffi)) };
  }
  const libc = bindLibc(koffi);
  return { libc, mapper: new Mapper(koffi, libc.map) };
});

type MapFile = (fd: number, lengthBytes: number, writableStart?: number) => Region | undefined;

/** Maps files, until it finds that this runtime forbids a view of foreign memory, as Electron does. */
class Mapper {
  canView = true;
  readonly #koffi: typeof Koffi;
  readonly #mapFile: MapFile;

  constructor(koffi: typeof Koffi, mapFile: MapFile) {
    this.#koffi = koffi;
    this.#mapFile = mapFile;
    // A trial, so that the right binding is reported before any file has been mapped.
    const address = koffi.alloc("uint8_t", 1);
    this.#view({ address, unmap: () => koffi.free(address) }, 1)?.unmap();
  }

  map(fd: number, lengthBytes: number, writableStart?: number): Mapping | undefined {
    const region = this.canView ? this.#mapFile(fd, lengthBytes, writableStart) : undefined;
    return region && this.#view(region, lengthBytes);
  }

  #view({ address, unmap }: Region, lengthBytes: number): Mapping | undefined {
    try {
      return { bytes: new Uint8Array(this.#koffi.view(address, lengthBytes)), unmap };
    } catch {
      unmap();
      this.canView = false;
      return undefined;
    }
  }
}
