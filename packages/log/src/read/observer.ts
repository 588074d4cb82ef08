import { isLogError, LogError } from "@log/errors";
import type { Inspection } from "@log/fs";
import type { KeyIndex } from "@log/keys";
import type { SegmentReader, StoredRecord } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { BoundDirectory, isSameFile } from "../directory/bound-directory.js";
import { Catalog, isSameSegment, openListed } from "../directory/catalog.js";
import { isDirectory } from "../directory/files.js";
import { checkInventory, missingSegment, noLogIn, takeInventory } from "../directory/inventory.js";
import type { Manifest } from "../directory/manifest.js";
import { loadManifest, manifestFingerprint } from "../directory/manifest-file.js";
import { segmentPath } from "../directory/names.js";
import { warnIfOnNetwork } from "../directory/network.js";
import type { Frontier } from "../frontier.js";
import { openKeyIndex } from "../keys/log-source.js";
import { corrupt, unlessMissing } from "../support/errors.js";
import { TimeSlice } from "../support/time-slice.js";
import { afterDelay, atIntervals, type Cancel } from "../support/timers.js";
import { inNextTurn } from "../support/turns.js";
import { ReadOnlySync } from "./read-only-sync.js";
import { Wakeups } from "./wakeups.js";

/** The fallback for missed notifications. It also bounds how long a deleted file is kept open. */
const POLL_MS = 1000;
/** A mapped write sends no notification, but comes within a millisecond of a write that does. */
const FIRST_RECHECK_MS = 2;

/** A read-only handle's view of a log that someone else may be writing. */
export class Observer implements Frontier {
  readonly catalog: Catalog;
  readonly failure = undefined;
  keyIndex: KeyIndex<StoredRecord> | undefined;
  readonly slice = new TimeSlice();
  readonly wakeups = new Wakeups(this.slice, () => this.#onSleep());
  readonly settings: Settings;
  readonly #directory: BoundDirectory;
  readonly #stopPolling: Cancel;
  #fingerprint: string | undefined;
  #sync: ReadOnlySync | undefined;
  /** The active store as it was when it was opened. */
  #activeFile: { path: string; found: Inspection | undefined } | undefined;
  /** Kept, because new records that get the lost offsets would hide the loss. */
  #loss: LogError | undefined;
  /** The end of the log when the followers were last woken. */
  #announcedOffset = 0;
  #isManifestFresh = false;
  #isRefreshQueued = false;
  #unwatch: (() => void) | undefined;
  /** How long after the look that is queued the next is due. */
  #recheckMs = POLL_MS;
  #cancelRecheck: Cancel | undefined;

  static async open(settings: Settings): Promise<Observer> {
    if (!isDirectory(settings.fs, settings.dir)) throw noLogIn(settings);
    warnIfOnNetwork(settings);
    const directory = new BoundDirectory(settings, "LOG_NOT_FOUND");
    checkInventory(settings, takeInventory(settings, settings.initialOffset));
    const observer = new Observer({ ...settings, fs: directory.fs }, directory);
    try {
      while (observer.refresh()) await observer.slice.pause();
      if (settings.keyIndex) observer.keyIndex = await openKeyIndex(observer);
      return observer;
    } catch (error) {
      await observer.close();
      throw error;
    }
  }

  private constructor(settings: Settings, directory: BoundDirectory) {
    this.#directory = directory;
    this.settings = settings;
    const { manifest, active } = this.#load();
    this.catalog = new Catalog(settings, manifest, active);
    this.#stopPolling = atIntervals(POLL_MS, () => this.#onPoll());
  }

  get nextOffset(): number {
    return this.catalog.active.nextOffset;
  }

  get durableOffset(): number {
    return Math.min(
      this.nextOffset,
      Math.max(this.#sync?.syncedOffset ?? 0, this.catalog.active.syncedOffset),
    );
  }

  refresh(): boolean {
    this.#refreshManifest();
    this.#checkActiveFile();
    const hasMore = this.catalog.active.refresh();
    this.#announce();
    return hasMore;
  }

  /** An update of the manifest takes several turns of the event loop, so one look a turn is enough. */
  reloadManifest(): void {
    if (this.#isManifestFresh) return;
    this.#refreshManifest();
    this.#isManifestFresh = true;
    inNextTurn(() => {
      this.#isManifestFresh = false;
    });
  }

  checkPlace(): void {
    this.#directory.check();
  }

  async waitForTrims(): Promise<void> {}

  async makeDurable(offset: number): Promise<void> {
    if (offset > this.durableOffset) await this.#sync?.syncUpTo(offset);
  }

  async close(): Promise<void> {
    this.#stopPolling();
    this.#cancelRecheck?.();
    this.#unwatch?.();
    this.wakeups.close();
    await this.keyIndex?.close();
    this.catalog.release();
    await this.#sync?.close();
  }

  #refreshManifest(): void {
    if (this.#loss !== undefined) throw this.#loss;
    if (manifestFingerprint(this.settings) === this.#fingerprint) return;
    const { manifest, active } = this.#load(this.catalog);
    this.catalog.adopt(manifest, active);
    this.#announce();
  }

  /** A store's name is never used twice, so another file there is from a copy put in this log's place. */
  #checkActiveFile(): void {
    const { path = "", found: opened } = this.#activeFile ?? {};
    const found = opened && this.settings.fs.inspect?.(path);
    if (found === undefined || isSameFile(found, opened)) return;
    throw this.#directory.lost(`The file ${path} was replaced by another`);
  }

  #announce(): void {
    if (this.nextOffset === this.#announcedOffset) return;
    this.#announcedOffset = this.nextOffset;
    this.wakeups.wake();
  }

  /** The manifest on disk, with its active segment open. */
  #load(known?: Catalog): { manifest: Manifest; active: SegmentReader } {
    for (;;) {
      this.#directory.check();
      const fingerprint = manifestFingerprint(this.settings);
      const manifest = loadManifest(this.settings);
      if (manifest === undefined) throw noLogIn(this.settings);
      if (known !== undefined && manifest.id !== known.manifest.id) {
        const message = `Another log has taken the place of the one in ${this.settings.dir}. Reopen it.`;
        throw new LogError("LOG_NOT_FOUND", message);
      }
      const active =
        known !== undefined && isSameSegment(manifest.active, known.manifest.active)
          ? known.active
          : this.#openActive(manifest, known?.active.nextOffset ?? 0);
      if (active !== undefined) {
        this.#fingerprint = fingerprint;
        return { manifest, active };
      }
      // The active store is missing: lost, unless the writer has rolled and deleted it meanwhile.
      if (manifestFingerprint(this.settings) === fingerprint) {
        throw missingSegment(this.settings, manifest.active);
      }
    }
  }

  #openActive(manifest: Manifest, seenOffset: number): SegmentReader | undefined {
    const active = unlessMissing(() => openListed(this.settings, manifest.active));
    if (active === undefined) return undefined;
    try {
      if (active.nextOffset < seenOffset) {
        this.#loss = corrupt(`${this.settings.dir} has lost records below offset ${seenOffset}`);
        throw this.#loss;
      }
      const path = `${segmentPath(this.settings, manifest.active)}.store`;
      const found = this.settings.fs.inspect?.(path);
      // A store that is deleted already was sealed first, and so needs no sync.
      const file = unlessMissing(() => this.settings.fs.open(path, "read"));
      this.#activeFile = { path, found };
      void this.#sync?.close();
      this.#sync = file && new ReadOnlySync(file, active);
      return active;
    } catch (error) {
      active.release();
      throw error;
    }
  }

  #onSleep(): void {
    this.#unwatch ??= this.settings.fs.watch(this.settings.dir, () => this.#refreshSoon());
    // Changes that came while nobody slept were let pass.
    this.#refreshSoon();
  }

  /** One look at the files serves all sleeping followers, who wake only if it finds something. */
  #refreshSoon(recheckMs = FIRST_RECHECK_MS): void {
    if (!this.wakeups.hasSleepers) return;
    this.#recheckMs = Math.min(this.#recheckMs, recheckMs);
    if (this.#isRefreshQueued) return;
    this.#isRefreshQueued = true;
    this.slice.enqueue(() => {
      this.#isRefreshQueued = false;
      try {
        if (this.wakeups.hasSleepers && this.refresh()) this.#refreshSoon();
        else this.#planRecheck();
      } catch (error) {
        this.wakeups.wake(error);
      }
    });
  }

  /** The waits grow until the poll takes over, in case the writer was held up in the middle of a write. */
  #planRecheck(): void {
    const delayMs = this.#recheckMs;
    this.#recheckMs = POLL_MS;
    if (delayMs >= POLL_MS || !this.wakeups.hasSleepers || !this.catalog.active.hasBlankSpace)
      return;
    this.#cancelRecheck?.();
    this.#cancelRecheck = afterDelay(delayMs, () => this.#refreshSoon(delayMs * 4));
  }

  #onPoll(): void {
    if (this.wakeups.hasSleepers) {
      this.#refreshSoon(POLL_MS);
      return;
    }
    // With nobody waiting, a busy writer should not wake this process at every write.
    this.#unwatch?.();
    this.#unwatch = undefined;
    try {
      this.#refreshManifest();
    } catch (error) {
      // The next read meets the same error, and has a caller to tell.
      if (!isLogError(error)) throw error;
    }
  }
}
