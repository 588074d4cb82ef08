import type { KeyIndex } from "@log/keys";
import type { StoredRecord } from "@log/segment";
import type { Recovery } from "../types.js";
import type { Writer } from "../write/writer.js";
import { openKeyIndex } from "./log-source.js";

/** How much of the log the index's files may lack, and an open after a crash would read. */
const MAX_UNSAVED_BYTES = 4 * 1024 * 1024;
/** The same for a quiet log, and for one of small segments. */
const MIN_UNSAVED_BYTES = 64 * 1024;
/** An open waits for the index to read so many offsets. For more, only its searches wait. */
const MAX_OFFSETS_AT_OPEN = 16 * 1024;

/** Says when a writer's key index is to be saved. */
export class KeyKeeper {
  readonly index: KeyIndex<StoredRecord>;
  readonly #writer: Writer;
  readonly #dueBytes: number;
  /** The writer's `writtenBytes` when the last save began. */
  #savedBytes: number;
  #isSaving = false;

  static async open(writer: Writer): Promise<KeyKeeper> {
    const isWaiting = (offset: number) =>
      offset >= writer.catalog.active.nextOffset && offset < writer.appender.admittedOffset;
    return new KeyKeeper(writer, await openKeyIndex(writer, isWaiting));
  }

  private constructor(writer: Writer, index: KeyIndex<StoredRecord>) {
    const { segmentBytes } = writer.settings;
    this.index = index;
    this.#writer = writer;
    this.#dueBytes = Math.max(MIN_UNSAVED_BYTES, Math.min(MAX_UNSAVED_BYTES, segmentBytes));
    this.#savedBytes = writer.writtenBytes;
  }

  /** Has the index read what it lacks, and finish any tidying that a close cut short. */
  async start(recovery: Recovery): Promise<void> {
    const { index } = this;
    const { nextOffset, catalog } = this.#writer;
    const { firstOffset } = catalog.manifest;
    if (index.nextOffset <= firstOffset && firstOffset < nextOffset) {
      recovery.rebuiltIndexes.push("log.keys");
    }
    if (nextOffset - index.nextOffset <= MAX_OFFSETS_AT_OPEN) await index.catchUp();
    void this.#save();
  }

  onGrown(): void {
    this.#saveIfBehindBy(this.#dueBytes);
  }

  onTimedSync(): void {
    this.#saveIfBehindBy(MIN_UNSAVED_BYTES);
  }

  #saveIfBehindBy(sizeBytes: number): void {
    const isDue = this.#writer.writtenBytes - this.#savedBytes >= sizeBytes;
    if (isDue && !this.#isSaving) void this.#save();
  }

  async #save(): Promise<void> {
    this.#isSaving = true;
    this.#savedBytes = this.#writer.writtenBytes;
    await this.index.catchUp();
    await this.index.save();
    this.#isSaving = false;
    this.onGrown();
  }
}
