import { setImmediate } from "node:timers";
import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { publish } from "../diagnostics.js";
import type { Catalog } from "../directory/catalog.js";
import { asLogError } from "../support/errors.js";
import { Serial } from "../support/serial.js";

/** Under an unbroken stream of syncs, the header's mark falls at most this far behind. */
const MAX_UNMARKED_BYTES = 1024 * 1024;

/** What the syncer needs of the write queue. */
export interface SyncClient {
  /** Throws if it fails, having dealt with the failure. */
  flush(): void;
  onSynced(): void;
  onSyncFailed(error: unknown): void;
}

/** Decides when the active segment is synced and marked, and runs one disk operation at a time. */
export class Syncer {
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #client: SyncClient;
  readonly #serial = new Serial();
  #jobs = 0;
  /** A sync that has not begun, and so will cover whatever is appended before it does. */
  #queued: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;

  constructor(settings: Settings, catalog: Catalog<Segment>, client: SyncClient) {
    this.#settings = settings;
    this.#catalog = catalog;
    this.#client = client;
  }

  /** Runs `job` when no sync is under way, and starts none until it is done. */
  exclusively(job: () => Promise<void>): Promise<void> {
    this.#jobs++;
    return this.#serial.run(async () => {
      try {
        await job();
      } finally {
        this.#jobs--;
      }
    });
  }

  /** A sync that begins after this call. All who ask before it begins share it. */
  request(): Promise<void> {
    this.#queued ??= this.exclusively(() => {
      this.#queued = undefined;
      return this.syncNow();
    });
    return this.#queued;
  }

  /** Like `request`, and the header then says so. */
  async requestMarked(): Promise<void> {
    await this.request();
    if (this.#catalog.active.unmarkedBytes > 0) await this.exclusively(async () => this.#mark());
  }

  /** Only from within `exclusively`. */
  async syncNow(): Promise<void> {
    const segment = this.#catalog.active;
    this.#client.flush();
    if (!segment.isDirty) return;
    const startMs = performance.now();
    try {
      await segment.sync();
    } catch (error) {
      this.#client.onSyncFailed(error);
      throw error;
    }
    // A mark makes the next sync write a second block. While syncs come back to back, the first
    // entry after each says the same for nothing.
    const canWait = this.#settings.durability === "fsync";
    if (canWait && segment.unmarkedBytes < MAX_UNMARKED_BYTES) setImmediate(this.#markIfIdle);
    else this.#mark();
    this.#client.onSynced();
    const durationMs = performance.now() - startMs;
    publish.sync({ dir: this.#settings.dir, durableOffset: segment.syncedOffset, durationMs });
  }

  /** Makes sure that a background sync is coming. */
  schedule(): void {
    if (this.#timer !== undefined || this.#isStopped) return;
    this.#timer = setTimeout(this.#onTimer, this.#settings.syncIntervalMs).unref();
  }

  /** Ends the background work. */
  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  readonly #markIfIdle = (): void => {
    if (this.#jobs === 0) this.#mark();
  };

  readonly #onTimer = async (): Promise<void> => {
    let delayMs = 0;
    try {
      await this.requestMarked();
    } catch (error) {
      this.#settings.onError(asLogError(error));
      // However short the interval, a full disk is not tried in a spin.
      delayMs = 100;
    }
    if (this.#isStopped) return;
    this.#timer = undefined;
    if (!this.#catalog.active.isDirty) return;
    this.#timer = setTimeout(
      this.#onTimer,
      Math.max(delayMs, this.#settings.syncIntervalMs),
    ).unref();
  };

  #mark(): void {
    if (this.#isStopped || this.#catalog.active.unmarkedBytes === 0) return;
    try {
      this.#catalog.active.mark();
      this.schedule();
    } catch (error) {
      // The records are on disk all the same.
      this.#settings.onError(asLogError(error));
    }
  }
}
