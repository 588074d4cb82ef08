import { isLogError, type LogError } from "@log/errors";
import { Pacer } from "@log/fs";
import type { KeyIndex } from "@log/keys";
import { measure, type NewRecord, type Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { Catalog } from "../directory/catalog.js";
import type { Producers } from "../producers/producers.js";
import { asLogError } from "../support/errors.js";
import { ignore } from "../support/serial.js";
import { Admission, costOfOne, type Ticket } from "./admission.js";
import { Backlog } from "./backlog.js";
import { type Batch, cloneBatch, firstOffsetOf, producerOf } from "./batch.js";
import type { FormatUpgrade } from "./format-upgrade.js";
import { disorderOf, type WriterState } from "./state.js";

const SOON = Promise.resolve();
const NO_KEYS: NewRecord[] = [];
/** A refusal is immediate, but a caller who retries in a tight loop must let the log catch up. */
const REFUSALS_PER_PAUSE = 256;
/** Looking at the segment's size at every append would slow it measurably. */
const GROWTH_CHECK_MASK = 15;
/** So would a microtask after every mapped write. */
const COMPANY_CHECK_MASK = 15;

/** What the rest of the writer wants to hear of. None of these may call the appender back. */
export interface AppenderEvents {
  /** The active segment has taken records. */
  onPlaced(): void;
  /** The same, but only for one in every few small records: a time to look at the segment's size. */
  onGrown(): void;
  /** The first append after a `rest` is about to be made. It fails with what this throws. */
  onRestOver(): void;
  onAcknowledged(): void;
}

export interface AppenderParts {
  settings: Settings;
  catalog: Catalog<Segment>;
  state: WriterState;
  upgrade: FormatUpgrade;
  producers: Producers;
}

/**
 * The part of the append path that never waits: from a call into the active segment's buffer, from
 * there to the kernel, and back to the caller. What the segment cannot take waits in the backlog.
 */
export class Appender {
  /** One past the last acknowledged record. */
  nextOffset: number;
  readonly backlog = new Backlog();
  /** Appends have a time slice of their own, so that they never queue behind readers. */
  readonly pacer = new Pacer();
  /** It hears of each append as that is admitted, and so knows those that are waiting too. */
  keyIndex: Pick<KeyIndex, "add" | "truncate"> | undefined;
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #state: WriterState;
  readonly #upgrade: FormatUpgrade;
  readonly #producers: Producers;
  readonly #events: AppenderEvents;
  readonly #admission: Admission;
  #nextFlush: Promise<void> | undefined;
  #refusals = 0;
  #immediateFlushes = 0;
  #isResting = false;
  /** The offsets below this one are given away, though no segment may reach it yet. */
  #skippedToOffset = 0;
  /** Set while the process exits: makes the active segment take more, and says whether it can. */
  #makeRoomAtExit: (() => boolean) | undefined;

  constructor(
    { settings, catalog, state, upgrade, producers }: AppenderParts,
    events: AppenderEvents,
  ) {
    this.#settings = settings;
    this.#catalog = catalog;
    this.#state = state;
    this.#upgrade = upgrade;
    this.#producers = producers;
    this.#events = events;
    this.nextOffset = catalog.active.nextOffset;
    this.#admission = new Admission(this.nextOffset, settings.maxPendingBytes);
  }

  get pendingBytes(): number {
    return this.#admission.pendingBytes;
  }

  /** One past the last record that has been given an offset. */
  get admittedOffset(): number {
    return this.#admission.endOffset;
  }

  /**
   * Takes `batch` over, and has copied its contents when it returns. Throws or rejects.
   * @param conflict Why the call is to be declined, if the caller knows of a reason.
   */
  append(batch: Batch, expectedOffset: unknown, nowMs: number, conflict?: LogError) {
    this.#state.checkWritable();
    if (this.#isResting && !this.#makeRoomAtExit) {
      this.#events.onRestOver();
      this.#isResting = false;
    }
    const admission = this.#admission;
    const ticket = admission.examine(batch, expectedOffset);
    ticket.refusal ??= conflict;
    const { firstOffset, endOffset, costBytes, refusal } = ticket;
    if (refusal?.code === "LOG_BUSY") return this.refuse(refusal, nowMs);
    if (refusal !== undefined || firstOffset === endOffset) return this.#decline(ticket, nowMs);
    const needsUpgrade = this.#upgrade.isNeededFor(batch);
    if (!needsUpgrade && (this.#isClear || (this.backlog.isEmpty && this.#makeRoomAtExit?.()))) {
      const { active } = this.#catalog;
      const { sizeBytes } = active;
      if (this.#place(batch, nowMs)) {
        const placedBytes = Math.max(costBytes, active.sizeBytes - sizeBytes);
        this.#admit(batch, endOffset);
        return this.#accept(firstOffset, endOffset, placedBytes, nowMs);
      }
      if (this.#state.name === "open") this.#state.enter("rolling");
    }
    const waitingBytes = Math.max(costBytes, measure(batch, admission.endOffset));
    const copy = cloneBatch(batch);
    const outcome = admission.wait(firstOffset, endOffset, waitingBytes);
    this.backlog.push(copy, outcome);
    this.#admit(batch, endOffset);
    if (needsUpgrade) this.#upgrade.request(batch);
    return outcome;
  }

  /** The same for one record with no conditions, in fewer steps when nothing stands in its way. */
  appendOne(record: NewRecord, nowMs: number): Promise<number> {
    const offset = this.#admission.endOffset;
    const costBytes = this.#settings.durability === "buffer" ? 0 : costOfOne(record);
    record.offset = offset;
    const mayEnter = this.#isClear && !this.#isResting && this.#admission.hasRoomFor(costBytes);
    if (!mayEnter || !this.#catalog.active.tryAppend(record, nowMs)) {
      return this.append([record], undefined, nowMs);
    }
    if ((offset & GROWTH_CHECK_MASK) === 0) this.#events.onGrown();
    this.keyIndex?.add([record], offset, offset + 1);
    this.#admission.endOffset = offset + 1;
    return this.#accept(offset, offset + 1, costBytes, nowMs);
  }

  async refuse(refusal: LogError, nowMs: number): Promise<never> {
    if (++this.#refusals % REFUSALS_PER_PAUSE === 0) await this.pacer.pause(nowMs);
    throw refusal;
  }

  /** Waits for the appends so far, of which one must be unsettled. `onFailure` hears if the last fails. */
  settled(onFailure: (error: unknown) => void): Promise<unknown> {
    const offset = this.#admission.endOffset;
    return this.#admission.wait(offset, offset, 0).catch(onFailure);
  }

  rest(): void {
    this.#isResting = true;
  }

  /**
   * For a roll: numbers later appends from `offset` at the least, unless some wait with numbers of
   * their own. Returns the offset at which the next segment must begin.
   */
  beginSkip(offset: number): number {
    const { nextOffset } = this.#catalog.active;
    if (offset <= nextOffset || !this.backlog.isEmpty) return nextOffset;
    this.#admit(NO_KEYS, offset);
    this.#skippedToOffset = offset;
    return offset;
  }

  /** For a roll that failed: takes back the skipped offsets, unless an append has come after them. */
  cancelSkip(error: unknown): void {
    if (this.#isSkipping && this.backlog.isEmpty) this.rejectBacklog(error);
    this.#skippedToOffset = 0;
  }

  /** Moves part of the backlog into the segment. Returns false if that is full. */
  drain(): boolean {
    if (this.#upgrade.isDue) return true;
    let hasRoom = true;
    try {
      hasRoom = this.backlog.step(this.#place);
    } catch (error) {
      this.rejectBacklog(error);
    }
    if (this.#state.failure === undefined) this.#onPlaced(Date.now());
    return hasRoom;
  }

  /** Writes all that it can now, and from here on each append as it comes. `undefined` ends that. */
  writeThrough(makeRoom: (() => boolean) | undefined): void {
    this.#makeRoomAtExit = makeRoom;
    if (makeRoom === undefined) return;
    this.flushQuietly();
    while (!this.backlog.isEmpty && !this.#upgrade.isDue && makeRoom() && this.drain());
  }

  /** Hands the buffer to the kernel. If that fails it throws, having dealt with the failure. */
  flush(): void {
    this.#state.checkWritable();
    try {
      this.#catalog.active.flush();
    } catch (error) {
      // Only a failed system call says what became of the buffer.
      if (!isLogError(error, "LOG_IO")) this.#state.fail(asLogError(error));
      throw this.#onWriteError(error);
    }
    this.acknowledge();
  }

  readonly flushQuietly = (): void => {
    this.#nextFlush = undefined;
    try {
      this.flush();
    } catch {
      // Every append that it concerns has been rejected, or stays in the buffer.
    }
  };

  /** Resolves the appends that are now as durable as `durability` promises. */
  acknowledge(): void {
    const { durability } = this.#settings;
    const { active } = this.#catalog;
    const offset =
      durability === "flush"
        ? active.flushedOffset
        : durability === "buffer"
          ? active.nextOffset
          : active.syncedOffset;
    if (offset === this.nextOffset || this.#state.failure !== undefined) return;
    const disorder =
      offset < this.nextOffset
        ? `offset ${offset} was acknowledged, and is no longer there`
        : disorderOf(active, this.#admission.endOffset, this.backlog.isEmpty && !this.#isSkipping);
    if (disorder !== undefined) {
      this.#state.failOverBug(disorder);
      return;
    }
    this.nextOffset = offset;
    this.#admission.acknowledgeUpTo(offset);
    this.#events.onAcknowledged();
  }

  /** The whole backlog goes: the offsets of later appends rest on the earlier ones. */
  rejectBacklog(error: unknown): void {
    if (this.#state.failure === undefined) this.#takeBack(this.#catalog.active.nextOffset, error);
  }

  rejectAll(failure: LogError): void {
    this.#takeBack(this.nextOffset, failure);
  }

  #admit(batch: Batch, endOffset: number): void {
    const producer = producerOf(batch);
    if (producer !== undefined) this.#producers.add(producer, firstOffsetOf(batch) as number);
    this.keyIndex?.add(Array.isArray(batch) ? batch : NO_KEYS, this.admittedOffset, endOffset);
    this.#admission.endOffset = endOffset;
  }

  #takeBack(offset: number, error: unknown): void {
    this.backlog.clear();
    this.#upgrade.cancel();
    this.#producers.rewind(offset);
    this.keyIndex?.truncate(offset);
    this.#admission.rejectBeyond(offset, error);
  }

  get #isSkipping(): boolean {
    return this.#catalog.active.nextOffset < this.#skippedToOffset;
  }

  get #isClear(): boolean {
    return this.#state.name === "open" && this.backlog.isEmpty && !this.#makeRoomAtExit;
  }

  /** Puts a batch into the active segment. Returns false if that is full. */
  readonly #place = (batch: Batch, nowMs: number): boolean => {
    const segment = this.#catalog.active;
    const bufferBytes = this.#makeRoomAtExit ? 0 : this.#settings.bufferBytes;
    try {
      if (bufferBytes === 0) segment.flush();
      if (!segment.append(batch, nowMs)) return false;
      // The segment made room first, so this is a batch larger than the buffer, alone in it.
      if (segment.bufferedBytes > bufferBytes) segment.flush();
    } catch (error) {
      throw this.#onWriteError(error);
    }
    this.#events.onGrown();
    return true;
  };

  /** The promise for an append that went straight into the segment. */
  #accept(firstOffset: number, endOffset: number, costBytes: number, nowMs: number) {
    if (this.#canFlushAtOnce) this.#flushAtOnce();
    else this.#onPlaced(nowMs);
    if (this.nextOffset < endOffset) {
      this.#state.checkWritable();
      return this.#admission.wait(firstOffset, endOffset, costBytes);
    }
    const pause = this.pacer.pause(nowMs);
    return pause === undefined ? Promise.resolve(firstOffset) : after(pause, firstOffset);
  }

  /**
   * Settles an append that is empty or has a conflict, once those before it have settled. A caller
   * who then reads and tries again must be able to see what came first.
   */
  async #decline({ refusal, costBytes }: Ticket, nowMs: number): Promise<number> {
    const offset = this.#admission.endOffset;
    if (this.nextOffset === offset) await this.pacer.pause(nowMs);
    else await this.#admission.wait(offset, offset, costBytes).catch(ignore);
    if (refusal !== undefined) throw refusal;
    return Math.min(offset, this.#admission.endOffset);
  }

  get #canFlushAtOnce(): boolean {
    const { durability } = this.#settings;
    return this.#catalog.active.isMapped && durability === "flush" && this.#nextFlush === undefined;
  }

  /** A mapped write costs less than the wait for other appends to share it. */
  #flushAtOnce(): void {
    this.#events.onPlaced();
    try {
      this.flush();
    } catch (error) {
      // The appends that are made together with this one must fail too, as if they had shared its write.
      void SOON.then(() => this.rejectBacklog(error));
      throw error;
    }
    // If many are made together after all, the rest of them find this flush coming and share it.
    if ((++this.#immediateFlushes & COMPANY_CHECK_MASK) !== 0) return;
    this.#nextFlush = SOON.then(this.flushQuietly);
  }

  /** At "fsync" the loop's next sync acknowledges the records. At the other levels this does. */
  #onPlaced(nowMs: number): void {
    const { durability } = this.#settings;
    this.#events.onPlaced();
    if (durability === "buffer" || this.#makeRoomAtExit) this.acknowledge();
    else if (durability === "flush") {
      this.#nextFlush ??= (this.pacer.pause(nowMs) ?? SOON).then(this.flushQuietly);
    }
  }

  /** Returns the error for the caller whose write failed. */
  #onWriteError(error: unknown): unknown {
    if (isLogError(error, "LOG_FAILED")) this.#state.fail(error);
    if (isLogError(error, "LOG_IO")) {
      this.#rollBack();
      this.rejectBacklog(error);
      this.acknowledge();
    }
    return this.#state.failure ?? error;
  }

  /** Takes back what was not written, unless it was acknowledged: that waits for the next try. */
  #rollBack(): void {
    const segment = this.#catalog.active;
    if (this.nextOffset > segment.flushedOffset) return;
    try {
      segment.discard();
      this.#state.enter("rolled back");
    } catch (error) {
      this.#state.fail(asLogError(error));
    }
  }
}

/** Apart from `append`, where a closure would cost every call an allocation. */
function after(pause: Promise<void>, offset: number): Promise<number> {
  return pause.then(() => offset);
}
