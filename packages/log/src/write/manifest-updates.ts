import { join } from "node:path";
import { isLogError } from "@log/errors";
import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { BoundDirectory } from "../directory/bound-directory.js";
import type { Catalog } from "../directory/catalog.js";
import type { Manifest, SealedSegment } from "../directory/manifest.js";
import { manifestFingerprint, saveManifest } from "../directory/manifest-file.js";
import { MANIFEST_FILE, removeSegment, type SegmentName, stemOf } from "../directory/names.js";
import { refillReserve, shrinkReserve } from "../directory/reserve.js";
import { asLogError, isInUse } from "../support/errors.js";
import { ignore, Serial } from "../support/serial.js";
import { tryToGiveBackSpace } from "./blank-space.js";
import type { WriterState } from "./state.js";

/** Replaces the manifest, one update at a time, and deletes what it no longer lists. */
export class ManifestUpdates {
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #state: WriterState;
  readonly #serial = new Serial();
  readonly #unlisted: SegmentName[] = [];
  readonly #directory: BoundDirectory;
  /** Of the manifest that this writer last read or wrote. */
  #fingerprint: string | undefined;
  #holds = 0;

  constructor(
    settings: Settings,
    directory: BoundDirectory,
    catalog: Catalog<Segment>,
    state: WriterState,
  ) {
    this.#settings = settings;
    this.#directory = directory;
    this.#catalog = catalog;
    this.#state = state;
    this.#fingerprint = manifestFingerprint(settings);
  }

  /**
   * Saves what `edit` makes of the manifest of that moment, unless that is `undefined`. Returns the
   * sealed segments that it dropped, for `remove`.
   * @param nextActive For a roll: resolves once all that the new manifest lists is on disk.
   */
  apply(
    edit: (manifest: Manifest) => Partial<Manifest> | undefined,
    nextActive?: Promise<Segment>,
  ): Promise<SealedSegment[] | undefined> {
    return this.#serial.run(async () => {
      this.#state.checkWritable();
      const before = this.#catalog.manifest;
      const changes = edit(before);
      if (changes === undefined) return undefined;
      const after = { ...before, ...changes, revision: before.revision + 1 };
      try {
        this.#checkManifest();
        this.#fingerprint = await saveManifest(this.#settings, after, nextActive);
      } catch (error) {
        if (isLogError(error, "LOG_FAILED")) this.#state.fail(error);
        else refillReserve(this.#settings);
        throw error;
      }
      this.#catalog.adopt(after, await nextActive);
      if (nextActive !== undefined) return [];
      const kept = new Set(after.sealed.map(stemOf));
      return before.sealed.filter((segment) => !kept.has(stemOf(segment)));
    });
  }

  /** Resolves when the updates that were asked for are over. */
  idle(): Promise<void> {
    return this.#serial.run(ignore);
  }

  /** Rejects if the manifest on disk is not this writer's. */
  checkManifest(): Promise<void> {
    return this.#betweenUpdates(() => this.#checkManifest());
  }

  shrinkReserve(): Promise<void> {
    return this.#betweenUpdates(() => shrinkReserve(this.#settings, this.#catalog.manifest));
  }

  /**
   * Deletes the files of segments that an update dropped, as soon as no backup needs them. One that
   * another program holds is tried again with the next.
   */
  async remove(segments: readonly SegmentName[]): Promise<void> {
    for (const segment of segments) this.#unlisted.push(segment);
    if (this.#holds > 0 || this.#unlisted.length === 0) return;
    for (const segment of this.#unlisted.splice(0)) {
      if (isInUse(await this.discard(segment))) this.#unlisted.push(segment);
    }
    // On a full disk the update could not refill the reserve. The deleted files have made room.
    await this.#betweenUpdates(() => {
      if (refillReserve(this.#settings)) return;
      // Blank space may have taken that room meanwhile.
      tryToGiveBackSpace(this.#catalog.active);
      refillReserve(this.#settings);
    });
  }

  /**
   * Deletes the files of an unlisted segment now, which one that was never listed needs: its name
   * may be used again. Reports and returns any error. A file that stays goes at the next open.
   */
  async discard(segment: SegmentName): Promise<unknown> {
    // After a failed update, the manifest on disk may list what ours does not.
    if (this.#state.failure !== undefined) return undefined;
    return removeSegment(this.#settings, segment).catch((error: unknown) => {
      this.#settings.onError(asLogError(error));
      return error;
    });
  }

  /** Puts off the deleting of files until `work` is done. */
  async holdFiles<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#holds++;
    try {
      return await work();
    } finally {
      this.#holds--;
      await this.remove([]);
    }
  }

  #checkManifest(): void {
    const found = manifestFingerprint(this.#settings);
    if (found === this.#fingerprint) return;
    const path = join(this.#settings.dir, MANIFEST_FILE);
    throw this.#directory.lost(
      `The file ${path} was ${found === undefined ? "deleted" : "changed by somebody else"}`,
    );
  }

  #betweenUpdates(change: () => void): Promise<void> {
    return this.#serial.run(() => {
      if (this.#state.failure === undefined) change();
    });
  }
}
