import { isLogError, LogError } from "@log/errors";
import { type Lock, Pacer } from "@log/fs";
import { measure, type NewRecord, type Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { Catalog } from "../directory/catalog.js";
import type { Frontier } from "../frontier.js";
import { Wakeups } from "../read/wakeups.js";
import { asLogError } from "../support/errors.js";
import { Queue } from "../support/queue.js";
import { ignore } from "../support/serial.js";
import { Acknowledgements } from "./acknowledgements.js";
import { atExit } from "./at-exit.js";
import { assignOffsets, type Batch, conflictOf, copyOf, firstOffsetOf } from "./batch.js";
import { Commits } from "./commits.js";
import { roll } from "./segments.js";
import { Syncer } from "./syncer.js";

const SOON = Promise.resolve();

/**
 * The write queue. An append normally goes straight into the active segment's buffer, and one
 * write or sync then acknowledges all that were made together. While the segment cannot take it
 * (a roll, or the sync after a rollback) a copy waits in the backlog.
 *
 *     durableOffset <= flushed <= in the segment <= #tailOffset
 *
 * `nextOffset`, what is acknowledged, follows one of the first three, as `durability` says.
 */
export class Writer implements Frontier {
  nextOffset: number;
  failure: LogError | undefined;
  readonly catalog: Catalog<Segment>;
  readonly commits: Commits;
  readonly wakeups = new Wakeups();
  onRoll: () => void = ignore;
  readonly #settings: Settings;
  readonly #lock: Lock;
  readonly #syncer: Syncer;
  readonly #acknowledgements = new Acknowledgements();
  readonly #backlog = new Queue<Batch>();
  readonly #pacer = new Pacer();
  readonly #forgetExit: () => void;
  #tailOffset: number;
  #lastInBacklog: Promise<unknown> = SOON;
  #isRolling = false;
  #isRolledBack = false;
  #isDraining = false;
  #isFlushDue = false;

  constructor(settings: Settings, catalog: Catalog<Segment>, lock: Lock) {
    this.#settings = settings;
    this.#lock = lock;
    this.catalog = catalog;
    this.commits = new Commits(settings, catalog, (error) => this.fail(error));
    this.#syncer = new Syncer(settings, catalog, {
      flush: () => this.#flush(),
      onSynced: () => this.#acknowledge(),
      onSyncFailed: (error) => this.fail(asLogError(error)),
    });
    this.nextOffset = catalog.active.nextOffset;
    this.#tailOffset = this.nextOffset;
    // An idle log keeps no process alive, so one can end with records in the buffer.
    this.#forgetExit = settings.durability === "buffer" ? atExit(this.#flushQuietly) : ignore;
  }

  get durableOffset(): number {
    return Math.min(this.nextOffset, this.catalog.active.syncedOffset);
  }

  /** Takes `batch` over, and has copied its contents when it returns. Throws or rejects. */
  append(batch: Batch, expectedOffset: unknown, nowMs: number): Promise<number> {
    if (this.failure !== undefined) throw this.failure;
    const endOffset = assignOffsets(batch, this.#tailOffset);
    const firstOffset = firstOffsetOf(batch) ?? endOffset;
    const conflict = conflictOf(firstOffset, this.#tailOffset, expectedOffset);
    if (conflict !== undefined || firstOffset === endOffset) return this.#decline(conflict, nowMs);
    if (this.#isRolling || this.#isDraining || !this.#place(batch, nowMs)) {
      return this.#defer(batch, firstOffset, endOffset);
    }
    return this.#acknowledgement(firstOffset, endOffset, nowMs);
  }

  /** The same for one record with no conditions, in fewer steps when nothing stands in its way. */
  appendOne(record: NewRecord, nowMs: number): Promise<number> {
    const offset = this.#tailOffset;
    record.offset = offset;
    const isClear = !this.#isRolling && !this.#isDraining && this.failure === undefined;
    if (!isClear || !this.catalog.active.tryAppend(record, nowMs)) {
      return this.append([record], undefined, nowMs);
    }
    this.#onPlaced(nowMs);
    return this.#acknowledgement(offset, offset + 1, nowMs);
  }

  async flush(): Promise<void> {
    if (this.#backlog.first !== undefined) await this.#placed();
    this.#flush();
    await this.#pacer.pause();
  }

  async sync(): Promise<void> {
    if (this.#backlog.first !== undefined) await this.#placed();
    await this.#syncer.requestMarked();
    await this.#pacer.pause();
  }

  async makeDurable(offset: number): Promise<void> {
    if (offset > this.durableOffset) await this.#syncer.request();
  }

  /** Puts every append made so far into a sealed segment. */
  async seal(): Promise<void> {
    await this.#placed();
    await this.#syncer.exclusively(async () => {
      try {
        await this.#roll();
      } catch (error) {
        if (!isLogError(error, "LOG_IO")) throw error;
        // On a full disk, sealing is the only way to the space that the active segment holds.
        await this.#roll({ usesBallast: true });
      }
    });
  }

  refresh(): boolean {
    return false;
  }

  glance(): void {}

  async settle(): Promise<void> {
    await this.commits.apply(() => undefined).catch(ignore);
  }

  /** From here on nothing is written: what is on disk is unknown until a reopen has looked. */
  fail(error: LogError): void {
    if (this.failure !== undefined) return;
    this.failure = new LogError(
      "LOG_FAILED",
      `The log in ${this.#settings.dir} takes no writes until it is reopened. ${error.message}`,
      { cause: error.cause ?? error },
    );
    this.commits.refuse(this.failure);
    this.#syncer.stop();
    this.#refuseBeyond(this.nextOffset, this.failure);
    this.wakeups.wake();
  }

  async close(): Promise<void> {
    this.#syncer.stop();
    try {
      await this.#placed();
      await this.#syncer.exclusively(async () => {
        // A failed log has told its appenders already, unless it had acknowledged them.
        if (this.failure !== undefined && this.durableOffset === this.nextOffset) return;
        try {
          await this.#syncer.syncNow();
        } finally {
          // A write that failed may leave earlier batches to sync and acknowledge.
          if (this.#isRolledBack) await this.#syncer.syncNow().catch(ignore);
        }
        await this.catalog.active.checkpoint();
      });
    } finally {
      this.#forgetExit();
      this.fail(new LogError("LOG_CLOSED", "It is closed."));
      await this.#syncer.exclusively(async () => this.catalog.release());
      this.wakeups.close();
      this.#lock.release();
    }
  }

  /**
   * Settles an append that is refused or empty, once those before it have. A caller who then reads
   * and tries again must be able to see what came first.
   */
  async #decline(conflict: LogError | undefined, nowMs: number): Promise<number> {
    const offset = this.#tailOffset;
    if (this.nextOffset === offset) await this.#pacer.pause(nowMs);
    else await this.#acknowledgements.wait(offset, offset).catch(ignore);
    if (conflict !== undefined) throw conflict;
    return Math.min(offset, this.#tailOffset);
  }

  #acknowledgement(firstOffset: number, endOffset: number, nowMs: number): Promise<number> {
    this.#tailOffset = endOffset;
    if (this.nextOffset < endOffset) return this.#acknowledgements.wait(firstOffset, endOffset);
    const pause = this.#pacer.pause(nowMs);
    return pause === undefined ? Promise.resolve(firstOffset) : after(pause, firstOffset);
  }

  #defer(batch: Batch, firstOffset: number, endOffset: number): Promise<number> {
    measure(batch, this.#tailOffset);
    this.#backlog.push(copyOf(batch));
    this.#tailOffset = endOffset;
    this.#startDraining();
    const acknowledged = this.#acknowledgements.wait(firstOffset, endOffset);
    this.#lastInBacklog = acknowledged;
    return acknowledged;
  }

  /** Resolves once every append so far has left the backlog, for better or worse. */
  #placed(): Promise<unknown> {
    return this.#lastInBacklog.catch(ignore);
  }

  /** Puts a batch into the active segment. Returns false if that is full. */
  #place(batch: Batch, nowMs: number): boolean {
    const segment = this.catalog.active;
    try {
      if (!segment.append(batch, nowMs)) return false;
      // The segment made room first, so this is a batch larger than the buffer, alone in it.
      if (segment.bufferedBytes > this.#settings.bufferBytes) segment.flush();
    } catch (error) {
      this.#onWriteError(error);
      throw this.failure ?? error;
    }
    this.#onPlaced(nowMs);
    return true;
  }

  /** Sets off whatever will acknowledge the records that have just been placed. */
  #onPlaced(nowMs: number): void {
    this.#syncer.schedule();
    if (this.#settings.durability === "buffer") {
      this.#acknowledge();
    } else if (this.#settings.durability === "fsync") {
      // Its failure reaches the appenders through their acknowledgements.
      void this.#syncer.request();
    } else if (!this.#isFlushDue) {
      this.#isFlushDue = true;
      void (this.#pacer.pause(nowMs) ?? SOON).then(this.#flushQuietly);
    }
  }

  #flush(): void {
    if (this.failure !== undefined) throw this.failure;
    try {
      this.catalog.active.flush();
    } catch (error) {
      this.#onWriteError(error);
      throw this.failure ?? error;
    }
    this.#acknowledge();
  }

  readonly #flushQuietly = (): void => {
    this.#isFlushDue = false;
    try {
      this.#flush();
    } catch {
      // Every append that it concerns has been rejected, or stays in the buffer.
    }
  };

  #acknowledge(): void {
    const { durability } = this.#settings;
    const { active } = this.catalog;
    const offset =
      durability === "flush"
        ? active.flushedOffset
        : durability === "buffer"
          ? active.nextOffset
          : active.syncedOffset;
    if (offset === this.nextOffset || this.failure !== undefined) return;
    this.nextOffset = offset;
    this.#acknowledgements.resolveUpTo(offset);
    this.wakeups.wake();
  }

  /** Takes back what was not written, unless it was acknowledged: that waits for the next try. */
  #onWriteError(error: unknown): void {
    if (isLogError(error, "LOG_FAILED")) this.fail(error);
    if (!isLogError(error, "LOG_IO")) return;
    const segment = this.catalog.active;
    if (this.nextOffset <= segment.flushedOffset) {
      try {
        segment.discard();
      } catch (failure) {
        this.fail(asLogError(failure));
        return;
      }
      this.#isRolledBack = true;
      this.#startDraining();
    }
    this.#refuseBeyond(segment.nextOffset, error);
    this.#acknowledge();
  }

  /** Later appends go too: their offsets, and perhaps their meaning, rest on the earlier ones. */
  #refuseBeyond(offset: number, error: unknown): void {
    this.#backlog.clear();
    this.#tailOffset = offset;
    this.#acknowledgements.rejectBeyond(offset, error);
  }

  #startDraining(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    void this.#syncer.exclusively(() => this.#drain());
  }

  /** One turn at the backlog. It queues again for the next, so that syncs are not starved. */
  async #drain(): Promise<void> {
    try {
      if (this.#isRolledBack) await this.#syncer.syncNow();
      this.#isRolledBack = false;
      for (let next = this.#backlog.first; next !== undefined; next = this.#backlog.first) {
        const nowMs = Date.now();
        if (!this.#place(next, nowMs)) {
          await this.#roll();
          break;
        }
        this.#backlog.dropFirst();
        const pause = this.#pacer.pause(nowMs);
        if (pause === undefined) continue;
        await pause;
        break;
      }
    } catch (error) {
      this.#refuseBeyond(this.catalog.active.nextOffset, this.failure ?? error);
    }
    this.#isDraining = false;
    const hasMore = this.#isRolledBack || this.#backlog.first !== undefined;
    if (hasMore && this.failure === undefined) this.#startDraining();
  }

  async #roll({ usesBallast = false } = {}): Promise<void> {
    this.#isRolling = true;
    try {
      await this.#syncer.syncNow();
      if (this.catalog.active.nextOffset === this.catalog.active.baseOffset) return;
      // Only now, when no append can take the space.
      if (usesBallast) await this.commits.dropBallast();
      await roll(this.#settings, this.catalog, this.commits);
    } catch (error) {
      if (isLogError(error, "LOG_FAILED")) this.fail(error);
      throw this.failure ?? error;
    } finally {
      this.#isRolling = false;
    }
    this.onRoll();
  }
}

/** Apart from `append`, where a closure would cost every call an allocation. */
function after(pause: Promise<void>, offset: number): Promise<number> {
  return pause.then(() => offset);
}
