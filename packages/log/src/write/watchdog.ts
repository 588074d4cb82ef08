import { join } from "node:path";
import type { Settings } from "../arguments/settings.js";
import type { BoundDirectory } from "../directory/bound-directory.js";
import type { Catalog } from "../directory/catalog.js";
import { missingSegment } from "../directory/inventory.js";
import type { WriterLock } from "../directory/locks.js";
import type { SealedSegment } from "../directory/manifest.js";
import { storeFileOf } from "../directory/names.js";
import type { ManifestUpdates } from "./manifest-updates.js";

/** At each look. With more sealed segments than this, it goes round them. */
const MAX_SEALED_CHECKS = 64;

/** Notices what somebody has done to a writer's files. It looks after background syncs, and at close. */
export class Watchdog {
  readonly #settings: Settings;
  readonly #directory: BoundDirectory;
  readonly #catalog: Catalog;
  readonly #updates: ManifestUpdates;
  readonly #lock: WriterLock;
  #nextSealed = 0;
  #hasReported = false;

  constructor(
    settings: Settings,
    directory: BoundDirectory,
    catalog: Catalog,
    updates: ManifestUpdates,
    lock: WriterLock,
  ) {
    this.#settings = settings;
    this.#directory = directory;
    this.#catalog = catalog;
    this.#updates = updates;
    this.#lock = lock;
  }

  /** Rejects if appends would be in vain. A missing sealed segment is reported, and they go on. */
  async look(): Promise<void> {
    this.#directory.check();
    this.#lock.renew();
    await this.#updates.checkManifest();
    const { fs, dir, syncIntervalMs, onError } = this.#settings;
    const { sealed } = this.#catalog.manifest;
    // A writer that looks often checks fewer at a time.
    const count = Math.min(sealed.length, MAX_SEALED_CHECKS, 4 + syncIntervalMs);
    for (let checks = 0; checks < count && !this.#hasReported; checks++) {
      const segment = sealed[this.#nextSealed++ % sealed.length] as SealedSegment;
      this.#hasReported = fs.stat(join(dir, storeFileOf(segment))) === undefined;
      if (this.#hasReported) onError(missingSegment(this.#settings, segment));
    }
  }

  /** The same, and for all the sealed segments at once. */
  async lookAtAll(): Promise<void> {
    this.#directory.check();
    await this.#updates.checkManifest();
    const { fs, dir, onError } = this.#settings;
    const { sealed } = this.#catalog.manifest;
    const present = new Set(sealed.length === 0 ? [] : fs.list(dir));
    const gone = sealed.find((one) => !present.has(storeFileOf(one)));
    if (gone !== undefined) onError(missingSegment(this.#settings, gone));
  }
}
