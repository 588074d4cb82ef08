import type { LogError } from "@log/errors";
import type { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { BoundDirectory } from "../directory/bound-directory.js";
import type { Catalog } from "../directory/catalog.js";
import type { WriterLock } from "../directory/locks.js";
import { segmentPath } from "../directory/names.js";
import type { Frontier } from "../frontier.js";
import { Wakeups } from "../read/wakeups.js";
import { Serial } from "../support/serial.js";
import { TimeSlice } from "../support/time-slice.js";
import { inMicrotask } from "../support/turns.js";
import { Appender } from "./appender.js";
import { atExit } from "./at-exit.js";
import { ManifestUpdates } from "./manifest-updates.js";
import { Roller } from "./roller.js";
import { WriterState } from "./state.js";
import { SyncPolicy } from "./sync-policy.js";
import { ignoreIfUnsure, Watchdog } from "./watchdog.js";
import { WriteLoop } from "./write-loop.js";

/** The writing end of a log: it holds the lock, and joins the parts of the append path. */
export class Writer implements Frontier {
  readonly catalog: Catalog<Segment>;
  readonly appender: Appender;
  readonly updates: ManifestUpdates;
  readonly slice = new TimeSlice();
  readonly wakeups = new Wakeups(this.slice);
  /** Work that replaces the manifest's rows of sealed segments takes turns here. */
  readonly rewrites = new Serial();
  readonly settings: Settings;
  readonly #directory: BoundDirectory;
  readonly #lock: WriterLock;
  readonly #watchdog: Watchdog;
  readonly #state: WriterState;
  readonly #policy: SyncPolicy;
  readonly #roller: Roller;
  readonly #loop: WriteLoop;
  readonly #forgetExit: () => void;
  /** Set if somebody has taken the log's files away, which `close` must say too. */
  #loss: LogError | undefined;

  constructor(
    settings: Settings,
    directory: BoundDirectory,
    catalog: Catalog<Segment>,
    lock: WriterLock,
  ) {
    const wakeLoop = () => this.#loop.wake();
    const state = new WriterState(settings.dir, () => this.#onStateChanged());
    const updates = new ManifestUpdates(settings, directory, catalog, state);
    const policy = new SyncPolicy(settings, catalog, wakeLoop, {
      afterTimedSync: () => this.#lookAfterFiles(),
      onRest: () => this.appender.rest(),
    });
    const roller = new Roller(settings, catalog, updates);
    const appender = new Appender(settings, catalog, state, {
      onPlaced: () => policy.onPlaced(),
      onGrown() {
        policy.syncEarlyIfDue();
        roller.prepareIfDue();
      },
      // Nobody looks at the files while the log is at rest, so its first append does.
      onRestOver: () => this.#leaveIfShared(),
      onAcknowledged: () => this.wakeups.wake(),
    });
    this.catalog = catalog;
    this.appender = appender;
    this.updates = updates;
    this.settings = settings;
    this.#directory = directory;
    this.#lock = lock;
    this.#watchdog = new Watchdog(settings, directory, catalog, updates, lock);
    this.#state = state;
    this.#policy = policy;
    this.#roller = roller;
    this.#loop = new WriteLoop({ settings, catalog, state, appender, policy, roller });
    directory.activePath = () => this.#activePath;
    directory.onLost = (error) => this.#onLost(error);
    catalog.active.noteTime(Date.now());
    this.#forgetExit = atExit((isExiting) =>
      appender.writeThrough(isExiting ? this.#makeRoomAtExit : undefined),
    );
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
    if (!this.#policy.isStopped) this.#leaveIfShared();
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

  async skipTo(offset: number): Promise<void> {
    this.#state.checkWritable();
    // A roll cannot skip if it was under way already, or if appends with lower offsets wait for it.
    while (this.nextOffset < offset) {
      await this.appender.backlog.settled();
      await this.#loop.seal(offset);
    }
    await this.makeDurable(offset);
  }

  refresh(): boolean {
    return false;
  }

  reloadManifest(): void {}

  checkPlace(): void {
    this.#directory.check();
  }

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
      if (this.#loss !== undefined) throw this.#loss;
      // A failed log has told its appenders already, unless it had acknowledged them.
      if (this.failure !== undefined && this.durableOffset === this.nextOffset) return;
      await this.#policy.request();
      await this.#loop.idle();
      await this.catalog.active.checkpoint();
      await this.#watchdog.lookAtAll().catch(ignoreIfUnsure);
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

  get #activePath(): string {
    return `${segmentPath(this.settings, this.catalog.manifest.active)}.store`;
  }

  async #lookAfterFiles(): Promise<void> {
    await this.#watchdog.look();
    if (!this.#policy.isStopped) this.#leaveIfShared();
  }

  /** A copy made with hard links shares the active store. Once that is sealed, it stays as it is. */
  #leaveIfShared(): void {
    const isLinked = this.#watchdog.lookAtActive();
    if (isLinked && this.#state.name === "open") this.#state.enter("rolling");
  }

  #onLost(error: LogError): void {
    this.#loss ??= error;
    // The caller may be in the middle of an append, so the buffer is written once that is over.
    inMicrotask(() => {
      this.appender.flushQuietly();
      this.#state.fail(error);
    });
  }

  /** No roll can finish once the process is exiting, so the active segment takes what is left. */
  readonly #makeRoomAtExit = (): boolean => {
    const { name } = this.#state;
    if (name !== "open" && !(name === "rolling" && this.#roller.canCallOff)) return false;
    this.catalog.active.liftLimit();
    return true;
  };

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
