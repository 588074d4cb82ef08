import { setTimeout as sleep } from "node:timers/promises";
import { type File, type FileSystem, nodeFs } from "@log/fs";
import { checkInteger, checkOptions } from "./check-options.js";

export interface SlowFsOptions {
  /** How many milliseconds are added to each sync of a file or a directory. */
  syncMs: number;
  /** The file system to slow down. `nodeFs()` by default. */
  fs?: FileSystem | undefined;
}

/** A file system whose syncs are as slow as a cloud disk's. Syncs that overlap wait side by side. */
export function slowFs(options: SlowFsOptions): FileSystem {
  checkOptions("slowFs", options, ["syncMs", "fs"]);
  const { syncMs, fs = nodeFs() } = options;
  checkInteger("syncMs", syncMs, 0);
  const slowly = async (sync: Promise<void>) => {
    await sync;
    if (syncMs > 0) await sleep(syncMs);
  };
  return {
    ...fs,
    syncDirectory: (path) => slowly(fs.syncDirectory(path)),
    open(path, mode): File {
      const file = fs.open(path, mode);
      const sync = file.sync.bind(file);
      return Object.assign(file, { sync: () => slowly(sync()) });
    },
  };
}
