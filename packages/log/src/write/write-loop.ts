import { isLogError, type LogError } from "@log/errors";
import { MAX_SEGMENT_BYTES, type Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { publish } from "../diagnostics.js";
import type { Catalog } from "../directory/catalog.js";
import { Deferred } from "../support/deferred.js";
import { asLogError, isInUse } from "../support/errors.js";
import { inNextTurn, letCallersRun, nextTurn } from "../support/turns.js";
import type { Appender } from "./appender.js";
import type { FormatUpgrade } from "./format-upgrade.js";
import type { Roller } from "./roller.js";
import type { WriterState } from "./state.js";
import type { SyncPolicy } from "./sync-policy.js";

export interface LoopParts {
  settings: Settings;
  catalog: Catalog<Segment>;
  state: WriterState;
  appender: Appender;
  policy: SyncPolicy;
  roller: Roller;
  upgrade: FormatUpgrade;
  onRoll(): void;
}

/**
 * The part of the append path that waits for the disk. It looks at the writer's state, takes the
 * one step that this calls for, and looks again. Others change the state or leave a request, and
 * wake it; nobody else syncs or rolls.
 */
export class WriteLoop {
  readonly #parts: LoopParts;
  #running: Promise<void> | undefined;
  #sealRequest: Deferred | undefined;
  /** The segment whose roll was last put off, and the size that it may reach before the next try. */
  #postponed: { segment: Segment; maxBytes: number } | undefined;
  /** The least base that the callers of `seal` want for the next segment. */
  #wantedBaseOffset = 0;

  constructor(parts: LoopParts) {
    this.#parts = parts;
  }

  wake(): void {
    this.#running ??= this.#run();
  }

  /** Resolves when there is no step left to take. */
  async idle(): Promise<void> {
    await this.#running;
  }

  /**
   * Resolves when all that is in the active segment now is in a sealed one.
   * @param baseOffset Where the next segment should begin at the least, if the roll can skip there.
   */
  seal(baseOffset = 0): Promise<void> {
    this.#wantedBaseOffset = Math.max(this.#wantedBaseOffset, baseOffset);
    this.#sealRequest ??= new Deferred();
    this.wake();
    return this.#sealRequest.promise;
  }

  async #run(): Promise<void> {
    for (;;) {
      // Writers whom a sync has just answered join the next one. Else they would split into two
      // groups, and each would get every other sync.
      await letCallersRun();
      const step = this.#nextStep();
      if (step === undefined) break;
      await step;
    }
    this.#running = undefined;
  }

  /** Begins what the state calls for, if anything. A step never rejects. */
  #nextStep(): Promise<void> | undefined {
    const { state, appender, policy, upgrade } = this.#parts;
    switch (state.name) {
      case "open":
        if (this.#sealRequest !== undefined || this.#shouldRollEarly) {
          state.enter("rolling");
          return this.#roll();
        }
        if (upgrade.isDue) return this.#upgrade();
        // The backlog comes before a sync, which then covers all who are waiting for one.
        if (!appender.backlog.isEmpty) return this.#drain();
        return policy.isDue ? this.#sync() : undefined;
      case "rolling":
        return this.#roll();
      case "rolled back":
        // Until the cut is synced, a power loss could join pieces of the dropped batch to the next.
        return this.#sync().then(() => this.#reopen());
      default:
        policy.takeRequests()?.reject(state.failure);
        this.#takeSealRequest()?.reject(state.failure);
        return undefined;
    }
  }

  async #upgrade(): Promise<void> {
    const { appender, policy, upgrade } = this.#parts;
    // The appends before it need not wait, least of all for a program that holds the manifest.
    if (policy.isDue) await this.#sync();
    try {
      if (upgrade.isDue) await upgrade.run();
      appender.backlog.restart();
    } catch (error) {
      if (isInUse(error) && !policy.isStopped) await nextTurn();
      else appender.rejectBacklog(error);
    }
  }

  async #drain(): Promise<void> {
    const { state, appender } = this.#parts;
    if (!appender.drain()) state.enter("rolling");
    else if (!appender.backlog.isEmpty) await appender.backlog.pause();
  }

  async #sync(): Promise<void> {
    const { appender, policy } = this.#parts;
    const callers = policy.takeRequests();
    try {
      appender.flush();
      policy.onSyncBegun(callers);
      await this.#syncSegment();
      if (callers === undefined && policy.canMarkLater) inNextTurn(this.#markIfIdle);
      else this.#mark();
      callers?.resolve();
    } catch (error) {
      callers?.reject(error);
    }
  }

  readonly #syncSegment = async (): Promise<void> => {
    const { settings, catalog, state, appender } = this.#parts;
    const segment = catalog.active;
    if (!segment.isDirty) return;
    const startMs = performance.now();
    try {
      await segment.sync();
    } catch (error) {
      state.fail(asLogError(error));
      throw state.failure;
    }
    appender.acknowledge();
    const durationMs = performance.now() - startMs;
    publish.sync({ dir: settings.dir, durableOffset: segment.syncedOffset, durationMs });
  };

  #mark(): void {
    const { settings, catalog, state, policy } = this.#parts;
    if (state.failure !== undefined || catalog.active.unmarkedBytes === 0) return;
    try {
      catalog.active.mark();
      policy.schedule();
    } catch (error) {
      // The records are on disk all the same.
      settings.onError(asLogError(error));
    }
  }

  readonly #markIfIdle = (): void => {
    if (this.#running === undefined) this.#mark();
  };

  get #shouldRollEarly(): boolean {
    const { appender, policy, roller } = this.#parts;
    return (
      appender.backlog.isEmpty && policy.isDueForAppends && roller.isDueEarly(policy.unsyncedBytes)
    );
  }

  async #roll(): Promise<void> {
    const { catalog, appender, policy, roller } = this.#parts;
    try {
      appender.flush();
      const baseOffset = appender.beginSkip(this.#wantedBaseOffset);
      if (baseOffset > catalog.active.baseOffset) {
        await roller
          .roll(this.#syncSegment, baseOffset)
          .catch((error) => this.#rollOnFullDisk(error, baseOffset));
        // After a skip, the log ends where the new segment begins.
        appender.acknowledge();
        policy.onRolled();
        this.#parts.onRoll();
      }
    } catch (error) {
      this.#onRollFailed(error);
      return;
    }
    this.#takeSealRequest()?.resolve();
    this.#reopen();
  }

  /** Sealing is the only way to the space that the active segment holds, so it may use the reserve. */
  async #rollOnFullDisk(error: unknown, baseOffset: number): Promise<void> {
    const { state, roller } = this.#parts;
    state.checkWritable();
    if (this.#sealRequest === undefined || !isLogError(error, "LOG_IO")) throw error;
    await roller.rollOnReserve(this.#syncSegment, baseOffset);
  }

  #onRollFailed(error: unknown): void {
    const { state, appender } = this.#parts;
    appender.cancelSkip(error);
    // A request to seal outlasts a rollback: the next roll has nothing left to write.
    if (state.name === "rolled back") return;
    if (isLogError(error, "LOG_FAILED")) state.fail(error);
    this.#takeSealRequest()?.reject(state.failure ?? error);
    this.#reopen();
    if (isInUse(error) && this.#postponeRoll(asLogError(error))) return;
    // Only the appends that needed this roll fail with it.
    if (!appender.backlog.isEmpty && !appender.drain()) appender.rejectBacklog(error);
  }

  /**
   * While another program holds a file that the roll must replace, the old segment takes the appends.
   * Its limit doubles each time, so that they seldom wait for a try. False if they must not wait.
   */
  #postponeRoll(reason: LogError): boolean {
    const { settings, catalog, appender, policy } = this.#parts;
    if (appender.backlog.isEmpty) return true;
    const { active } = catalog;
    if (active !== this.#postponed?.segment) settings.onError(reason);
    const lastBytes = active === this.#postponed?.segment ? this.#postponed.maxBytes : 0;
    const maxBytes = Math.min(MAX_SEGMENT_BYTES, 2 * Math.max(lastBytes, settings.segmentBytes));
    this.#postponed = { segment: active, maxBytes };
    // A close has no later roll to wait for.
    active.liftLimit(policy.isStopped ? MAX_SEGMENT_BYTES : maxBytes);
    return !policy.isStopped;
  }

  #reopen(): void {
    const { state, appender } = this.#parts;
    if (state.failure !== undefined) return;
    state.enter("open");
    appender.backlog.restart();
  }

  #takeSealRequest(): Deferred | undefined {
    const request = this.#sealRequest;
    this.#sealRequest = undefined;
    this.#wantedBaseOffset = 0;
    return request;
  }
}
