import type { LogError } from "@log/errors";
import type { Producer } from "@log/segment";
import type { Manifest } from "../directory/manifest.js";
import { Reader } from "../read/reader.js";
import { Sweep } from "../read/sweep.js";
import { asLogError } from "../support/errors.js";
import type { Writer } from "../write/writer.js";
import { ProducerTable } from "./producer-table.js";

/** So much of the log may follow the snapshot before it is renewed. A large one waits for more. */
const MIN_UNSAVED_BYTES = 1024 * 1024;
const UNSAVED_BYTES_PER_ROW = 1024;
const MIN_CALLS_TO_PRUNE = 32_768;

/**
 * A writer's knowledge of producers. Each call is stored with its first record, so a crash keeps
 * both or neither. The manifest has a snapshot of them, which spares an open from reading the whole
 * log, and is renewed before a trim or a compaction removes a record that it does not cover.
 */
export class Producers {
  readonly #writer: Writer;
  readonly #table: ProducerTable;
  #pruneAtCount = MIN_CALLS_TO_PRUNE;
  /** The writer's `writtenBytes` at the last snapshot. No snapshot is due before `recover` is done. */
  #savedBytes = Number.POSITIVE_INFINITY;

  constructor(writer: Writer, { producers }: Manifest) {
    this.#writer = writer;
    this.#table = new ProducerTable(producers?.rows);
  }

  /** Reads the calls that came after the snapshot. */
  async recover(): Promise<void> {
    const writer = this.#writer;
    const { nextOffset } = writer;
    const { producers, firstOffset } = writer.catalog.manifest;
    const { offset: savedOffset = nextOffset } = producers ?? {};
    if (savedOffset > nextOffset) {
      // A repair has lost the end of the log, and new records will take those offsets.
      this.#table.rewind(nextOffset);
      await this.#save();
    }
    const sweep = new Sweep(
      new Reader(writer.settings, writer),
      Math.max(firstOffset, savedOffset),
    );
    const { record } = sweep;
    let readBytes = 0;
    while (sweep.offset < nextOffset) {
      for (sweep.load(nextOffset); sweep.next(); ) {
        const { producer } = record;
        if (producer !== undefined) this.add(producer, record.offset);
        readBytes += 2 + record.contentBytes;
      }
      await writer.slice.pause("chore");
    }
    this.#savedBytes = writer.writtenBytes - readBytes;
  }

  judge(producer: Producer): number | LogError | undefined {
    return this.#table.judge(producer);
  }

  mayHaveForgotten(id: string, offset: number): boolean {
    return this.#table.mayHaveForgotten(id, offset);
  }

  add(producer: Producer, offset: number): void {
    const table = this.#table;
    table.add(producer, offset);
    if (table.count < this.#pruneAtCount) return;
    table.prune(Math.min(offset, this.#writer.durableOffset));
    this.#pruneAtCount = Math.max(MIN_CALLS_TO_PRUNE, 2 * table.count);
  }

  rewind(offset: number): void {
    this.#table.rewind(offset);
  }

  /** What an update of `manifest` must also change, if it removes records below `offset`. */
  changesToRemove(manifest: Manifest, offset: number): Pick<Manifest, "producers"> | undefined {
    const isCovered = manifest.producers === undefined || manifest.producers.offset >= offset;
    return isCovered ? undefined : this.#changes();
  }

  /** Renews the snapshot, if much has been written since. A failure goes to `onError`. */
  async saveIfDue(): Promise<void> {
    const { catalog, writtenBytes, settings, failure } = this.#writer;
    const { producers } = catalog.manifest;
    if (producers === undefined || failure !== undefined) return;
    const dueBytes = Math.max(MIN_UNSAVED_BYTES, producers.rows.length * UNSAVED_BYTES_PER_ROW);
    if (writtenBytes - this.#savedBytes < dueBytes) return;
    this.#savedBytes = writtenBytes;
    await this.#save().catch((error: unknown) => settings.onError(asLogError(error)));
  }

  #save(): Promise<unknown> {
    return this.#writer.updates.apply(() => this.#changes());
  }

  #changes(): Pick<Manifest, "producers"> {
    const { writtenBytes, durableOffset } = this.#writer;
    this.#savedBytes = writtenBytes;
    return { producers: this.#table.snapshot(durableOffset) };
  }
}
