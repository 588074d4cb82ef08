import { join } from "node:path";
import { LogError } from "@log/errors";
import { EMPTY_SEGMENT_BYTES, examine, Segment, type StoredRecord } from "@log/segment";
import type { Place, Settings } from "../arguments/settings.js";
import { copyConsumers, snapshotConsumers } from "../consumers/copy.js";
import type { Commit } from "../consumers/position-file.js";
import { consumerFiles } from "../consumers/registry.js";
import { copyStore } from "../directory/files.js";
import { type Format, formatFor } from "../directory/format-of-records.js";
import { missingSegment } from "../directory/inventory.js";
import {
  isSealed,
  type ListedSegment,
  type Manifest,
  segmentsOf,
  totalBytes,
} from "../directory/manifest.js";
import { saveManifest } from "../directory/manifest-file.js";
import {
  listSegmentFiles,
  MANIFEST_FILE,
  NEXT_MANIFEST_FILE,
  removeSegment,
  segmentPath,
  stemOf,
} from "../directory/names.js";
import type { Reader } from "../read/reader.js";
import { corrupt, unlessMissing } from "../support/errors.js";
import { ignore } from "../support/serial.js";
import type { Task } from "../support/task.js";
import type { BackupReport } from "../types.js";
import { segmentOptions } from "../write/segment-options.js";
import { takeTarget } from "./backup-target.js";

/** A read-only handle cannot stop the writer from deleting a file that it has yet to copy. */
const MAX_ATTEMPTS = 20;

/** One call of `backup`. The manifest is written last, so an unfinished copy never opens as whole. */
export class Backup {
  readonly #source: Settings;
  #target: Place;
  readonly #reader: Reader;
  readonly #task: Task;
  /** The end of the log at the call, which the copy must reach. */
  readonly #promisedOffset: number;
  /** Sealed segments that are in the target and checked, by stem. */
  readonly #copied = new Map<string, ListedSegment>();
  /** The active store is copied after the manifest was read, and may need more than that said. */
  #format: Format = { format: 1 };

  constructor(source: Settings, targetDir: string, reader: Reader, task: Task) {
    this.#source = source;
    this.#target = { fs: source.fs, dir: targetDir };
    this.#reader = reader;
    this.#task = task;
    this.#promisedOffset = reader.frontier.nextOffset;
  }

  async run(): Promise<BackupReport> {
    this.#task.check();
    const { target, lock } = await takeTarget(this.#source, this.#target.dir);
    this.#target = target;
    try {
      return await this.#copyLog().catch(async (error: unknown) => {
        await this.#undo().catch(ignore);
        // If the target has been taken away, that is the cause of whatever went wrong.
        target.check();
        throw error;
      });
    } finally {
      lock.release();
    }
  }

  async #copyLog(): Promise<BackupReport> {
    const { manifest, consumers } = await this.#copySegments();
    const path = segmentPath(this.#target, manifest.active);
    // The copy of the active segment is what a crash would have left. Recovery finishes it.
    const active = await Segment.open(path, {
      ...segmentOptions(this.#source, manifest.active),
      fs: this.#target.fs,
    });
    await active.close();
    // Damage past the mark passes for a torn tail, which that recovery has cut.
    if (active.nextOffset < this.#promisedOffset) {
      const from = segmentPath(this.#source, manifest.active);
      throw corrupt(`${from}.store is damaged at offset ${active.nextOffset}`);
    }
    await copyConsumers(this.#target, consumers, this.#task);
    await this.#target.fs.syncDirectory(this.#target.dir);
    await saveManifest(this.#target, manifest);
    this.#task.report(1);
    const sizeBytes = totalBytes(manifest.sealed) + active.sizeBytes;
    return { firstOffset: manifest.firstOffset, nextOffset: active.nextOffset, sizeBytes };
  }

  /** Returns the manifest whose segments are now all in the target, and the consumers of its time. */
  async #copySegments(): Promise<{ manifest: Manifest; consumers: Commit[] }> {
    const { catalog } = this.#reader.frontier;
    await this.#reader.catchUp();
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      // Consumers are read before records, so that no position is past the end of the copy.
      const consumers = await snapshotConsumers(this.#source, this.#reader);
      this.#task.check();
      while (this.#reader.frontier.refresh());
      const { manifest } = catalog;
      this.#format = { format: manifest.format, producers: manifest.producers };
      const gone = await this.#copyAll(manifest, totalBytes(catalog.describe()));
      if (gone === undefined) return { manifest: { ...manifest, ...this.#format }, consumers };
      await this.#reader.catchUp();
      if (catalog.manifest === manifest) throw missingSegment(this.#source, gone);
    }
    throw new LogError(
      "LOG_OUT_OF_RANGE",
      `The writer of ${this.#source.dir} deletes segments faster than they are copied. Back up from its own handle.`,
    );
  }

  /** Returns the segment that it found deleted, if it could not finish. */
  async #copyAll(manifest: Manifest, allBytes: number): Promise<ListedSegment | undefined> {
    const wanted = new Set(manifest.sealed.map(stemOf));
    for (const [stem, segment] of this.#copied) {
      if (wanted.has(stem)) continue;
      await removeSegment(this.#target, segment);
      this.#copied.delete(stem);
    }
    let doneBytes = 0;
    for (const segment of segmentsOf(manifest)) {
      const report = (bytes: number) =>
        this.#task.report(Math.min(0.999, (doneBytes + bytes) / allBytes));
      if (!this.#copied.has(stemOf(segment)) && !(await this.#copy(segment, report)))
        return segment;
      if (!isSealed(segment)) break;
      this.#copied.set(stemOf(segment), segment);
      doneBytes += segment.sizeBytes;
    }
    return undefined;
  }

  /** Copies a store and checks the copy. False if the store is gone. */
  async #copy(segment: ListedSegment, report: (bytes: number) => void): Promise<boolean> {
    const { fs } = this.#source;
    const from = `${segmentPath(this.#source, segment)}.store`;
    const to = segmentPath(this.#target, segment);
    const source = unlessMissing(() => fs.open(from, "read"));
    if (source === undefined) return false;
    const afterChunk = (position: number) => {
      report(position / 2);
      return this.#task.pause();
    };
    try {
      await copyStore(source, this.#target.fs.open(`${to}.store`, "create"), afterChunk);
    } finally {
      source.close();
    }
    const sealed = isSealed(segment) ? segment : undefined;
    const { id, baseOffset } = segment;
    const onRecords = (records: StoredRecord[]) => {
      this.#task.check();
      if (sealed === undefined) this.#format = formatFor(this.#format, records, baseOffset);
    };
    const { damage } = await examine(to, { fs, id, baseOffset, sealed, onRecords });
    // A mark that was being written as we copied it is healed by the recovery.
    const harm = damage.find(({ position }) => position === 0 || position >= EMPTY_SEGMENT_BYTES);
    if (harm !== undefined) throw corrupt(`${from} is damaged at position ${harm.position}`);
    return true;
  }

  async #undo(): Promise<void> {
    const { fs, dir } = this.#target;
    const files = listSegmentFiles(this.#target).map(({ file }) => file);
    // The manifest goes first, and durably: else a power loss could leave a copy that lacks records.
    await fs.remove(join(dir, MANIFEST_FILE));
    await fs.syncDirectory(dir);
    for await (const { path } of consumerFiles(this.#target, this.#task.slice))
      await fs.remove(path);
    for (const file of [NEXT_MANIFEST_FILE, ...files]) await fs.remove(join(dir, file));
  }
}
