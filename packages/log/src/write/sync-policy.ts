import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { Catalog } from "../directory/catalog.js";
import { Deferred } from "../support/deferred.js";
import { asLogError } from "../support/errors.js";
import { afterDelay, type Cancel } from "../support/timers.js";
import { tryToGiveBackSpace } from "./blank-space.js";

/** Under an unbroken stream of syncs, the header's mark falls at most this far behind. */
const MAX_UNMARKED_BYTES = 1024 * 1024;
/** Less than this adds too little to the sync of a roll to be worth one of its own. */
const MIN_EARLY_SYNC_BYTES = 1024 * 1024;
/** However short `syncIntervalMs` is, a full disk is not tried in a spin. */
const MIN_RETRY_MS = 100;

export interface TimerEvents {
  afterTimedSync(): Promise<void>;
  /** After a sync that `maxUnsyncedBytes` called for. */
  afterLimitSync(): Promise<void>;
  /** All is synced and marked, and no timer runs until the next append. */
  onRest(): void;
}

/** Says when the active segment is to be synced and marked. The writer's loop does the work. */
export class SyncPolicy {
  /** Whether background work has ended, because the writer has failed or is closing. */
  isStopped = false;
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #wakeLoop: () => void;
  readonly #events: TimerEvents;
  /** Those who wait for the next sync to begin and end. */
  #waiting: Deferred | undefined;
  /** Those whom the latest sync serves, and how far it reaches. */
  #served: { callers: Deferred; offset: number } | undefined;
  #sizeAtLastSync: number;
  #offsetAtLastTimer = -1;
  #cancelTimer: Cancel | undefined;

  constructor(
    settings: Settings,
    catalog: Catalog<Segment>,
    wakeLoop: () => void,
    events: TimerEvents,
  ) {
    this.#settings = settings;
    this.#catalog = catalog;
    this.#wakeLoop = wakeLoop;
    this.#events = events;
    this.#sizeAtLastSync = catalog.active.sizeBytes;
  }

  get isDue(): boolean {
    return this.#waiting !== undefined || this.isDueForAppends;
  }

  /** Whether there are appends that only a sync can acknowledge. */
  get isDueForAppends(): boolean {
    const { nextOffset, syncedOffset } = this.#catalog.active;
    return this.#settings.durability === "fsync" && nextOffset > syncedOffset;
  }

  /** What the segment has grown by since its last sync began. */
  get unsyncedBytes(): number {
    return this.#catalog.active.sizeBytes - this.#sizeAtLastSync;
  }

  /**
   * Whether the mark for a sync that nobody asked for can be left until the writer is idle. A mark
   * makes the next sync write a second block, and the first entry after a sync says the same for free.
   */
  get canMarkLater(): boolean {
    const { unmarkedBytes } = this.#catalog.active;
    return this.#settings.durability === "fsync" && unmarkedBytes < MAX_UNMARKED_BYTES;
  }

  /** Resolves when all that is in the segment now is on disk, and marked so. */
  request(): Promise<void> {
    this.#waiting ??= new Deferred();
    this.#wakeLoop();
    return this.#waiting.promise;
  }

  /** Like `request`, but joins the sync under way if that reaches `offset`. */
  requestUpTo(offset: number): Promise<void> {
    const served = this.#served;
    return served !== undefined && offset <= served.offset
      ? served.callers.promise
      : this.request();
  }

  /** The callers who are waiting, whom the loop must now answer. */
  takeRequests(): Deferred | undefined {
    const callers = this.#waiting;
    this.#waiting = undefined;
    return callers;
  }

  onPlaced(): void {
    this.schedule();
    if (this.#settings.durability === "fsync") this.#wakeLoop();
  }

  onSyncBegun(callers: Deferred | undefined): void {
    const { nextOffset, sizeBytes } = this.#catalog.active;
    this.#served = callers && { callers, offset: nextOffset };
    this.#sizeAtLastSync = sizeBytes;
  }

  /** A roll leaves everything on disk. */
  onRolled(): void {
    this.#sizeAtLastSync = this.#catalog.active.sizeBytes;
    this.takeRequests()?.resolve();
  }

  /** A segment is synced ever more often as it fills, so that its roll has little left to wait for. */
  syncEarlyIfDue(): void {
    const { durability, segmentBytes, maxUnsyncedBytes } = this.#settings;
    const roomBytes = Math.min(maxUnsyncedBytes, segmentBytes - this.#catalog.active.sizeBytes);
    const isDue = this.unsyncedBytes >= Math.max(roomBytes, MIN_EARLY_SYNC_BYTES);
    if (!isDue || durability === "fsync" || this.#waiting) return;
    const isLimited = roomBytes === maxUnsyncedBytes;
    void this.#syncInBackground(isLimited ? this.#events.afterLimitSync : undefined);
  }

  /** Makes sure that a background sync is coming. */
  schedule(): void {
    if (this.#cancelTimer === undefined) this.#setTimer(0);
  }

  /** Ends the background syncs. */
  stop(): void {
    this.isStopped = true;
    this.#cancelTimer?.();
  }

  #setTimer(minDelayMs: number): void {
    if (this.isStopped) return;
    const delayMs = Math.max(minDelayMs, this.#settings.syncIntervalMs);
    this.#cancelTimer = afterDelay(delayMs, this.#onTimer);
  }

  readonly #onTimer = async (): Promise<void> => {
    const { nextOffset } = this.#catalog.active;
    const isIdle = nextOffset === this.#offsetAtLastTimer;
    this.#offsetAtLastTimer = nextOffset;
    if (isIdle) tryToGiveBackSpace(this.#catalog.active);
    const hasWorked = await this.#syncInBackground(this.#events.afterTimedSync);
    this.#cancelTimer = undefined;
    const { active } = this.#catalog;
    // Blank space stays until a whole interval has passed with no append.
    if (active.isDirty || (active.hasBlankSpace && !isIdle)) {
      this.#setTimer(hasWorked ? 0 : MIN_RETRY_MS);
    } else {
      // With none to give back, this only makes the next burst earn its space anew.
      if (!active.hasBlankSpace) tryToGiveBackSpace(active);
      this.#events.onRest();
    }
  };

  async #syncInBackground(after?: () => Promise<void>): Promise<boolean> {
    try {
      await this.request();
      if (!this.isStopped) await after?.();
      return true;
    } catch (error) {
      this.#settings.onError(asLogError(error));
      return false;
    }
  }
}
