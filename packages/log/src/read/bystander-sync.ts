import type { File } from "@log/fs";
import { Serial } from "../support/serial.js";

/**
 * Syncs a store that someone else is writing, which the kernel allows on any descriptor. It is
 * opened early and kept, because a failed sync is reported only to those open at the time.
 */
export class BystanderSync {
  readonly #file: File;
  readonly #serial = new Serial();
  #failure: { error: unknown; offset: number } | undefined;

  constructor(file: File) {
    this.#file = file;
  }

  /** `offset` is how far this sync is to reach, and `markedOffset` how far the writer has synced. */
  sync(offset: number, markedOffset: number): Promise<void> {
    return this.#serial.run(async () => {
      // Another try would succeed and prove nothing. Only a writer's recovery puts it right.
      if (this.#failure !== undefined && markedOffset < this.#failure.offset)
        throw this.#failure.error;
      try {
        await this.#file.sync();
      } catch (error) {
        this.#failure = { error, offset };
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return this.#serial.run(() => this.#file.close());
  }
}
