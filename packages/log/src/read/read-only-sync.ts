import type { File } from "@log/fs";
import type { SegmentReader } from "@log/segment";
import { Serial } from "../support/serial.js";

/**
 * Syncs a store that someone else is writing, which the kernel allows on any descriptor. The file is
 * opened early and kept, because a failed sync is reported only to descriptors open at the time.
 */
export class ReadOnlySync {
  /** How far these syncs have reached. */
  syncedOffset = 0;
  readonly #file: File;
  readonly #segment: SegmentReader;
  readonly #serial = new Serial();
  #failure: { error: unknown; offset: number } | undefined;

  constructor(file: File, segment: SegmentReader) {
    this.#file = file;
    this.#segment = segment;
  }

  /** A sync covers all that the segment has when it begins, so callers who queue share one. */
  syncUpTo(offset: number): Promise<void> {
    return this.#serial.run(async () => {
      const { nextOffset, syncedOffset: markedOffset } = this.#segment;
      if (offset <= this.syncedOffset) return;
      // Another try would succeed and prove nothing. Only a writer's recovery puts it right.
      if (this.#failure !== undefined && markedOffset < this.#failure.offset) {
        throw this.#failure.error;
      }
      try {
        await this.#file.sync();
      } catch (error) {
        this.#failure = { error, offset: nextOffset };
        throw error;
      }
      this.syncedOffset = nextOffset;
    });
  }

  close(): Promise<void> {
    return this.#serial.run(() => this.#file.close());
  }
}
