import { isLogError, type LogError } from "@log/errors";
import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { Catalog } from "../directory/catalog.js";
import type { Manifest, SealedSegment } from "../directory/manifest.js";
import { saveManifest } from "../directory/manifest-file.js";
import { removeSegment, type SegmentName } from "../directory/names.js";
import { dropBallast, refillReserve } from "../directory/reserve.js";
import { asLogError } from "../support/errors.js";
import { Serial } from "../support/serial.js";

/** Changes the manifest, one change at a time, and deletes what it no longer lists. */
export class Commits {
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #onFailure: (error: LogError) => void;
  readonly #serial = new Serial();
  #failure: LogError | undefined;
  #holds = 0;
  #doomed: SegmentName[] = [];

  constructor(settings: Settings, catalog: Catalog<Segment>, onFailure: (error: LogError) => void) {
    this.#settings = settings;
    this.#catalog = catalog;
    this.#onFailure = onFailure;
  }

  /**
   * Commits what `edit` makes of the manifest of that moment, unless that is `undefined`. Returns
   * the sealed segments that it dropped, for `remove`.
   */
  apply(
    edit: (manifest: Manifest) => Partial<Manifest> | undefined,
    active?: Segment,
  ): Promise<SealedSegment[] | undefined> {
    return this.#serial.run(async () => {
      if (this.#failure !== undefined) throw this.#failure;
      const before = this.#catalog.manifest;
      const changes = edit(before);
      if (changes === undefined) return undefined;
      const after = { ...before, ...changes, revision: before.revision + 1 };
      try {
        await saveManifest(this.#settings, after);
      } catch (error) {
        if (isLogError(error, "LOG_FAILED")) this.#onFailure(error);
        throw error;
      }
      this.#catalog.adopt(after, active);
      const kept = new Set(after.sealed);
      return before.sealed.filter((segment) => !kept.has(segment));
    });
  }

  dropBallast(): Promise<void> {
    return this.#serial.run(() => {
      if (this.#failure === undefined) dropBallast(this.#settings, this.#catalog.manifest);
    });
  }

  refuse(failure: LogError): void {
    this.#failure = failure;
  }

  /** Deletes the files of segments that a commit dropped, as soon as no backup needs them. */
  async remove(segments: readonly SegmentName[]): Promise<void> {
    this.#doomed = this.#doomed.concat(segments);
    if (this.#holds > 0 || this.#doomed.length === 0) return;
    for (const segment of this.#doomed.splice(0)) await this.discard(segment);
    // On a full disk, there was no room for this at the commit.
    await this.#serial.run(() => {
      if (this.#failure === undefined) refillReserve(this.#settings);
    });
  }

  /**
   * Deletes the files of an unlisted segment now, which one that was never listed needs: its name
   * may be used again. A file that stays goes at the next open.
   */
  async discard(segment: SegmentName): Promise<void> {
    // After a failed commit, the manifest on disk may list what ours does not.
    if (this.#failure !== undefined) return;
    await removeSegment(this.#settings, segment).catch((error: unknown) =>
      this.#settings.onError(asLogError(error)),
    );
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
}
