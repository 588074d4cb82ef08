import type { LogError } from "@log/errors";
import type { Lock } from "@log/fs";
import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { Catalog } from "../directory/catalog.js";
import type { Frontier } from "../frontier.js";
import { Wakeups } from "../read/wakeups.js";
import { ignore } from "../support/serial.js";
import { TimeSlice } from "../support/time-slice.js";
import { Appender } from "./appender.js";
import { atExit } from "./at-exit.js";
import { ManifestUpdates } from "./manifest-updates.js";
import { Roller } from "./roller.js";
import { WriterState } from "./state.js";
import { SyncPolicy } from "./sync-policy.js";
import { WriteLoop } from "./write-loop.js";

/** The writing end of a log: it holds the lock, and joins the parts of the append path. */
export class Writer implements Frontier {
  readonly catalog: Catalog<Segment>;
  readonly appender: Appender;
  readonly updates: ManifestUpdates;
  readonly slice = new TimeSlice();
  readonly wakeups = new Wakeups(this.slice);
  readonly #lock: Lock;
  readonly #state: WriterState;
  readonly #policy: SyncPolicy;
  readonly #roller: Roller;
  readonly #loop: WriteLoop;
  readonly #forgetExit: () => void;

  constructor(settings: Settings, catalog: Catalog<Segment>, lock: Lock) {
    const wakeLoop = () => this.#loop.wake();
    const state = new WriterState(settings.dir, () => this.#onStateChanged());
    const updates = new ManifestUpdates(settings, catalog, state);
    const policy = new SyncPolicy(settings, catalog, wakeLoop);
    const roller = new Roller(settings, catalog, updates);
    const appender = new Appender(settings, catalog, state, {
      onPlaced: () => policy.onPlaced(),
      onGrown() {
        policy.syncEarlyIfDue();
        roller.prepareIfDue();
      },
      onAcknowledged: () => this.wakeups.wake(),
    });
    this.catalog = catalog;
    this.appender = appender;
    this.updates = updates;
    this.#lock = lock;
    this.#state = state;
    this.#policy = policy;
    this.#roller = roller;
    this.#loop = new WriteLoop({ settings, catalog, state, appender, policy, roller });
    // An idle log keeps no process alive, so one can end with records in the buffer.
    this.#forgetExit = settings.durability === "buffer" ? atExit(appender.flushQuietly) : ignore;
  }

  get nextOffset(): number {
    return this.appender.nextOffset;
  }

  get durableOffset(): number {
    return Math.min(this.nextOffset, this.catalog.active.syncedOffset);
  }

  get failure(): LogError | undefined {
    return this.#state.failure;
  }

  afterEachRoll(listener: () => void): void {
    this.#loop.onRoll = listener;
  }

  async flush(): Promise<void> {
    const { appender } = this;
    if (!appender.backlog.isEmpty) await appender.backlog.settled();
    appender.flush();
    await appender.pacer.pause();
  }

  async sync(): Promise<void> {
    const { appender } = this;
    if (!appender.backlog.isEmpty) await appender.backlog.settled();
    await this.#policy.request();
    await appender.pacer.pause();
  }

  async makeDurable(offset: number): Promise<void> {
    if (offset > this.durableOffset) await this.#policy.requestUpTo(offset);
  }

  /** Puts every append made so far into a sealed segment. */
  async seal(): Promise<void> {
    await this.appender.backlog.settled();
    await this.#loop.seal();
  }

  refresh(): boolean {
    return false;
  }

  reloadManifest(): void {}

  waitForTrims(): Promise<void> {
    return this.updates.idle();
  }

  fail(error: LogError): void {
    this.#state.fail(error);
  }

  async close(): Promise<void> {
    this.#policy.stop();
    try {
      await this.appender.backlog.settled();
      // A failed log has told its appenders already, unless it had acknowledged them.
      if (this.failure !== undefined && this.durableOffset === this.nextOffset) return;
      await this.#policy.request();
      await this.#loop.idle();
      await this.catalog.active.checkpoint();
    } finally {
      // After a write that failed above, the loop still syncs the batches before it.
      await this.#loop.idle();
      this.#state.close();
      this.#forgetExit();
      await this.#roller.close();
      this.catalog.release();
      this.wakeups.close();
      this.#lock.release();
    }
  }

  #onStateChanged(): void {
    const { failure } = this.#state;
    if (failure !== undefined) {
      this.#policy.stop();
      this.appender.rejectAll(failure);
      this.wakeups.wake();
    }
    this.#loop.wake();
  }
}
