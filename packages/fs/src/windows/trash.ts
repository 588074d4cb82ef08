import { randomInt } from "node:crypto";
import { resolve } from "node:path";
import { isLogError } from "@log/errors";
import { isRefusal, retryRefused } from "./refusal.js";
import type { WindowsCalls } from "./types.js";

export const TRASH_NAME = /\.\d+\.deleted$/;
const SWEEP_INTERVAL_MS = 1000;

/**
 * Removes files that may be open or mapped. Windows does let such a file be renamed, so it gives up
 * its name at once, and is deleted under another as soon as that is allowed.
 */
export class Trash {
  readonly #calls: WindowsCalls;
  /** Files that somebody still has mapped. */
  readonly #waiting = new Set<string>();
  #hasTimer = false;

  constructor(calls: WindowsCalls) {
    this.#calls = calls;
  }

  async remove(path: string): Promise<void> {
    const trashed = await retryRefused(this.#calls, path, () => this.#moveAside(path));
    if (trashed === undefined) return;
    await this.#calls.remove(trashed).catch((error: unknown) => this.#defer(trashed, error));
  }

  removeSync(path: string): void {
    const trashed = this.#moveAside(path);
    if (trashed !== undefined) this.#delete(trashed);
  }

  /** Takes over the files that an earlier process had to leave. */
  adopt(paths: string[]): void {
    for (const path of paths) this.#waiting.add(resolve(path));
    if (paths.length > 0) this.sweep();
  }

  readonly sweep = (): void => {
    for (const path of [...this.#waiting]) {
      this.#waiting.delete(path);
      try {
        this.#delete(path);
      } catch {
        // Nobody is left to tell. The next holder of the directory's lock tries again.
      }
    }
  };

  /** Returns the new path, or `undefined` if there was no file. */
  #moveAside(path: string): string | undefined {
    const kind = this.#calls.stat(path)?.kind;
    if (kind === undefined) return undefined;
    // This only gets the system's own error.
    if (kind === "directory") return void this.#calls.removeSync(path);
    const trashed = `${resolve(path)}.${randomInt(1, 2 ** 31)}.deleted`;
    try {
      this.#calls.renameSync(path, trashed);
      return trashed;
    } catch (error) {
      if (isLogError(error, "LOG_NOT_FOUND")) return undefined;
      throw error;
    }
  }

  #delete(trashed: string): void {
    try {
      this.#calls.removeSync(trashed);
    } catch (error) {
      this.#defer(trashed, error);
    }
  }

  #defer(trashed: string, error: unknown): void {
    if (!isRefusal(error)) throw error;
    this.#waiting.add(trashed);
    if (this.#hasTimer) return;
    this.#hasTimer = true;
    setTimeout(() => {
      this.#hasTimer = false;
      this.sweep();
    }, SWEEP_INTERVAL_MS).unref?.();
  }
}
