import { join } from "node:path";
import { isLogError } from "@log/errors";
import { readFully } from "@log/fs";
import { EMPTY_SEGMENT_BYTES, type Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { BoundDirectory } from "../directory/bound-directory.js";
import type { Catalog } from "../directory/catalog.js";
import { isShared } from "../directory/hard-links.js";
import { missingSegment } from "../directory/inventory.js";
import type { WriterLock } from "../directory/locks.js";
import type { SealedSegment } from "../directory/manifest.js";
import { storeFileOf } from "../directory/names.js";
import type { ManifestUpdates } from "./manifest-updates.js";

/** At each look. With more sealed segments than this, it goes round them. */
const MAX_SEALED_CHECKS = 64;
/** Enough for a checksum, at the end of an entry or of the part of a header that never changes. */
const SAMPLE_BYTES = 20;

/** Notices what somebody has done to a writer's files. It looks after background syncs, and at close. */
export class Watchdog {
  readonly #settings: Settings;
  readonly #directory: BoundDirectory;
  readonly #catalog: Catalog<Segment>;
  readonly #updates: ManifestUpdates;
  readonly #lock: WriterLock;
  #nextSealed = 0;
  #hasReported = false;
  /** The last bytes of the active store at the last look, which appends never change. */
  #sample: { path: string; position: number; bytes: Buffer } | undefined;

  constructor(
    settings: Settings,
    directory: BoundDirectory,
    catalog: Catalog<Segment>,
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
    await this.#checkEssentials();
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
    await this.#checkEssentials();
    const { fs, dir, onError } = this.#settings;
    const { sealed } = this.#catalog.manifest;
    const present = new Set(sealed.length === 0 ? [] : fs.list(dir));
    const gone = sealed.find((one) => !present.has(storeFileOf(one)));
    if (gone !== undefined) onError(missingSegment(this.#settings, gone));
  }

  /** A short look, for a caller who is waiting. Returns whether the active store is hard-linked. */
  lookAtActive(): boolean {
    try {
      this.#checkActive();
      this.#lock.renew();
      return isShared(this.#settings.fs, this.#activePath);
    } catch (error) {
      ignoreIfUnsure(error);
      return false;
    }
  }

  get #activePath(): string {
    return join(this.#settings.dir, storeFileOf(this.#catalog.manifest.active));
  }

  /** Throws if the active store is gone, or has been cut short or overwritten since the last time. */
  #checkActive(): void {
    this.#directory.check();
    const { active } = this.#catalog;
    const path = this.#activePath;
    const file = this.#settings.fs.open(path, "read");
    const bytesAt = (position: number) => {
      const bytes = Buffer.alloc(SAMPLE_BYTES);
      return bytes.subarray(0, readFully(file, bytes, position));
    };
    try {
      const flushedBytes = active.sizeBytes - active.bufferedBytes;
      // A write after a cut gives the file its size back, and leaves zeros in place of what was cut.
      const last = this.#sample?.path === path ? this.#sample : undefined;
      const hasHole = bytesAt(0)[0] === 0 || (last && !last.bytes.equals(bytesAt(last.position)));
      if (hasHole || file.size() < flushedBytes) {
        throw this.#directory.lost(`The file ${path} was cut short or overwritten`);
      }
      const position = flushedBytes > EMPTY_SEGMENT_BYTES ? flushedBytes - SAMPLE_BYTES : 0;
      this.#sample = { path, position, bytes: bytesAt(position) };
    } finally {
      file.close();
    }
  }

  async #checkEssentials(): Promise<void> {
    this.#checkActive();
    this.#lock.renew();
    await this.#updates.checkManifest();
  }
}

/** A look that fails, for want of a descriptor say, is no reason to fail a write that worked. */
export function ignoreIfUnsure(error: unknown): void {
  if (!isLogError(error, "LOG_IO")) throw error;
}
