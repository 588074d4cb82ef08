import type { FileSystem } from "../types.js";

/**
 * File operations as Windows has them. It refuses, with `EPERM` or `EBUSY`:
 *
 * - to rename over a file that is open or mapped;
 * - to remove or shrink a mapped file;
 * - to use the name of a removed file, which stays listed, until that file is closed;
 * - to sync a file that was opened to read;
 * - any of these while another program has the file open and does not share it.
 *
 * It maps no more than a file has. `lock` makes a file that nobody else can open, and that goes
 * when the lock ends.
 */
export interface WindowsCalls extends Omit<FileSystem, "rename"> {
  renameSync(from: string, to: string): void;
  /** The pause between two tries. */
  wait(delayMs: number): Promise<void>;
}
