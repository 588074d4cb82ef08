import type { LogError } from "@log/errors";
import type { KeyIndex } from "@log/keys";
import type { Segment, StoredRecord } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { BoundDirectory } from "../directory/bound-directory.js";
import type { Catalog } from "../directory/catalog.js";
import type { WriterLock } from "../directory/locks.js";
import { segmentPath } from "../directory/names.js";
import type { Frontier } from "../frontier.js";
import { KeyKeeper } from "../keys/key-keeper.js";
import { Producers } from "../producers/producers.js";
import { Wakeups } from "../read/wakeups.js";
import { TimeSlice } from "../support/time-slice.js";
import { inMicrotask } from "../support/turns.js";
import type { Recovery } from "../types.js";
import { Appender } from "./appender.js";
import { atExit } from "./at-exit.js";
import { tryToGiveBackSpace } from "./blank-space.js";
import { FormatUpgrade } from "./format-upgrade.js";
import { Gate } from "./gate.js";
import { ManifestUpdates } from "./manifest-updates.js";
import { RewriteQueue } from "./rewrite-queue.js";
import { Roller } from "./roller.js";
import { WriterState } from "./state.js";
import { SyncPolicy } from "./sync-policy.js";
import { ignoreIfUnsure, Watchdog } from "./watchdog.js";
import { WriteLoop } from "./write-loop.js";

/** The writing end of a log: it holds the lock, and joins the parts of the append path. */
export class Writer implements Frontier {
  readonly catalog: Catalog<Segment>;
  readonly gate = new Gate(this);
  readonly appender: Appender;
  readonly producers: Producers;
  readonly updates: ManifestUpdates;
  readonly slice = new TimeSlice();
  readonly wakeups = new Wakeups(this.slice);
  readonly rewrites = new RewriteQueue();
  /** Rises for as long as some compaction, or a repack that one may wait for, gets on. */
  compactionSteps = 0;
  readonly settings: Settings;
  /** Resolves to `failure`, once there is one. */
  readonly ended: Promise<LogError>;
  readonly #directory: BoundDirectory;
  readonly #lock: WriterLock;
  readonly #watchdog: Watchdog;
  readonly #state: WriterState;
  readonly #policy: SyncPolicy;
  readonly #roller: Roller;
  readonly #loop: WriteLoop;
  readonly #forgetExit: () => void;
  readonly #rollListeners: (() => void)[] = [];
  readonly #timedSyncListeners: (() => void)[] = [];
  #keyKeeper: KeyKeeper | undefined;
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
      afterTimedSync: () => this.#afterTimedSync(),
      afterLimitSync: () => this.producers.saveIfDue(),
      onRest: () => this.appender.rest(),
    });
    const roller = new Roller(settings, catalog, updates);
    const upgrade = new FormatUpgrade(catalog, updates, wakeLoop);
    const producers = new Producers(this, catalog.manifest);
    const parts = { settings, catalog, state, upgrade, producers };
    const appender = new Appender(parts, {
      onPlaced: () => policy.onPlaced(),
      onGrown: () => {
        policy.syncEarlyIfDue();
        roller.prepareIfDue();
        this.#keyKeeper?.onGrown();
      },
      // Nobody looks at the files while the log is at rest, so its first append does.
      onRestOver: () => this.#leaveIfShared(),
      onAcknowledged: () => this.wakeups.wake(),
    });
    this.catalog = catalog;
    this.appender = appender;
    this.producers = producers;
    this.updates = updates;
    this.settings = settings;
    this.#directory = directory;
    this.#lock = lock;
    this.#watchdog = new Watchdog(settings, directory, catalog, updates, lock);
    this.#state = state;
    this.ended = state.ended;
    this.#policy = policy;
    this.#roller = roller;
    this.#loop = new WriteLoop({ ...parts, appender, policy, roller, onRoll: this.#onRoll });
    directory.activePath = () => this.#activePath;
    directory.onLost = (error) => this.#onLost(error);
    catalog.active.noteTime(Date.now());
    this.#forgetExit = atExit((isExiting) => {
      appender.writeThrough(isExiting ? this.#makeRoomAtExit : undefined);
      if (isExiting && state.failure === undefined) tryToGiveBackSpace(catalog.active);
    });
  }

  /** Learns of producers and keys from the end of the log. No append may come before this is done. */
  async start(recovery: Recovery): Promise<void> {
    await this.producers.recover();
    if (!this.settings.keyIndex) return;
    const keeper = await KeyKeeper.open(this);
    this.#keyKeeper = keeper;
    this.appender.keyIndex = keeper.index;
    this.afterEachTimedSync(() => keeper.onTimedSync());
    await keeper.start(recovery);
  }

  get keyIndex(): KeyIndex<StoredRecord> | undefined {
    return this.#keyKeeper?.index;
  }

  get pendingBytes(): number {
    return this.gate.heldBytes + this.appender.pendingBytes;
  }

  /** Rises by about what is appended. */
  get writtenBytes(): number {
    return this.#roller.sealedBytes + this.catalog.active.sizeBytes;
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
    this.#rollListeners.push(listener);
  }

  afterEachTimedSync(listener: () => void): void {
    this.#timedSyncListeners.push(listener);
  }

  async flush(): Promise<void> {
    const { appender } = this;
    const placed = this.#placed();
    if (placed !== undefined) await placed;
    appender.flush();
    await appender.pacer.pause();
  }

  async sync(): Promise<void> {
    const { appender } = this;
    const placed = this.#placed();
    if (placed !== undefined) await placed;
    await this.#policy.request();
    if (!this.#policy.isStopped) this.#leaveIfShared();
    await appender.pacer.pause();
  }

  async makeDurable(offset: number): Promise<void> {
    if (offset > this.durableOffset) await this.#policy.requestUpTo(offset);
  }

  /** Puts every append made so far into a sealed segment. */
  async seal(): Promise<void> {
    await this.#placed();
    await this.#loop.seal();
  }

  async skipTo(offset: number): Promise<void> {
    this.#state.checkWritable();
    // A roll cannot skip if it was under way already, or if appends with lower offsets wait for it.
    while (this.nextOffset < offset) {
      await this.#placed();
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
      await this.#placed();
      if (this.#loss !== undefined) throw this.#loss;
      // A failed log has told its appenders already, unless it had acknowledged them.
      if (this.failure !== undefined && this.durableOffset === this.nextOffset) return;
      await this.#policy.request();
      await this.#loop.idle();
      // The sync that the last mark needs anyway covers the cut.
      tryToGiveBackSpace(this.catalog.active);
      await this.catalog.active.checkpoint();
      await this.producers.saveIfDue();
      await this.#watchdog.lookAtAll().catch(ignoreIfUnsure);
    } finally {
      await this.keyIndex?.close();
      await this.updates.idle();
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

  /** Resolves once the appends so far are in a segment, or have failed. `undefined` if they are. */
  #placed(): Promise<unknown> | undefined {
    const { backlog } = this.appender;
    // The last held call may be refused at once, while those before it are still in the backlog.
    return this.gate.settled()?.then(() => backlog.settled()) ?? backlog.settled();
  }

  readonly #onRoll = (): void => {
    void this.producers.saveIfDue();
    for (const listener of this.#rollListeners) listener();
  };

  async #afterTimedSync(): Promise<void> {
    await this.#watchdog.look();
    if (this.#policy.isStopped) return;
    this.#leaveIfShared();
    void this.producers.saveIfDue();
    for (const listener of this.#timedSyncListeners) listener();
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
