// What the operating system says of this process and its files.
import { closeSync, fsyncSync, openSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** `undefined` where there is no /proc. */
function procField(file: string, name: string): number | undefined {
  try {
    const match = readFileSync(`/proc/self/${file}`, "utf8").match(`${name}:\\s*(\\d+)`);
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** Resident memory that no file backs: mapped logs are the page cache's, not ours. */
export function privateMegabytes(): number | undefined {
  const kibibytes = procField("status", "RssAnon");
  return kibibytes && (kibibytes * 1024) / 1e6;
}

/** The read and write system calls of all threads so far. */
export function systemCalls(): number | undefined {
  const reads = procField("io", "syscr");
  const writes = procField("io", "syscw");
  return reads === undefined || writes === undefined ? undefined : reads + writes;
}

function filesIn(dir: string): string[] {
  return readdirSync(dir, { recursive: true, encoding: "utf8" }).map((name) => join(dir, name));
}

/** Counts blocks, since a file may be sparse, or have room reserved past its end. */
export function diskBytes(dir: string, counts = (_path: string) => true): number {
  return filesIn(dir)
    .filter(counts)
    .reduce((sum, path) => sum + statSync(path).blocks * 512, 0);
}

/** Writes out what is dirty in `dir` now, so that it is not written during someone's turn. */
export function settle(dir: string): void {
  // Windows syncs only what is open for writing.
  const flags = process.platform === "win32" ? "r+" : "r";
  for (const path of [...filesIn(dir), dir]) {
    const fd = openSync(path, flags);
    fsyncSync(fd);
    closeSync(fd);
  }
}
