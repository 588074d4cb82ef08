import { scheduler } from "node:timers/promises";
import { type Call, letCallersRun, type Sharing } from "@log/log/backend";
import type { Producer } from "@log/segment";
import type { Deadline } from "../deadline.js";
import type { Holder } from "../holder/holder.js";
import type { Link } from "../link.js";
import type { Route, Sender } from "../route.js";
import { randomToken } from "../socket/files.js";
import { readCalls } from "../wire/call-reader.js";
import { sizeOf } from "../wire/call-writer.js";
import { Disconnected } from "../wire/channel.js";
import { MAX_BODY_BYTES } from "../wire/limits.js";
import { type Append, errorOf, type Outcome, type Result } from "../wire/messages.js";
import { busy, forgotten, notStored, perhapsStored, tooLarge } from "./errors.js";
import { CALL_OVERHEAD_BYTES, GROUP_OVERHEAD_BYTES, Group } from "./group.js";

const MAX_GROUP_BYTES = 1024 * 1024;
/** The most that a writer counts for a record, beyond its bytes. */
const MAX_RECORD_OVERHEAD_BYTES = 512;
/** A refusal is immediate, but a caller who retries in a tight loop must let answers come in. */
const REFUSALS_PER_TURN = 256;

/**
 * A handle's appends on their way to the holder. One group is under way at a time, and the calls that
 * come meanwhile make up the next. So they keep their order, and when a holder dies there is only one
 * group in doubt, which its producer makes safe to send again.
 */
export class Outbox<T> implements Sender {
  pendingBytes = 0;
  /** False while a call that skipped it could overtake another. */
  isIdle = true;
  /** One past the last record that a holder has stored for it, or further on. */
  endOffset = 0;
  readonly #settings: Sharing<T>["settings"];
  readonly #link: Link<T>;
  readonly #maxGroupBytes: number;
  #first: Group | undefined;
  #last: Group | undefined;
  /** The next is likely to be as large. */
  #lastGroupBytes = 0;
  #refusals = 0;
  #producer = newProducer();
  #deadline: Deadline | undefined;

  constructor({ settings }: Sharing<T>, link: Link<T>) {
    this.#settings = settings;
    this.#link = link;
    // A group is stored as one batch, which no segment's end can split.
    this.#maxGroupBytes = Math.min(MAX_GROUP_BYTES, settings.segmentBytes);
  }

  /** Has copied the call when it returns. Throws or rejects. */
  add(call: Call): Promise<number> {
    const sizeBytes = sizeOf(call);
    if (sizeBytes > MAX_BODY_BYTES) throw tooLarge(sizeBytes);
    const costBytes = sizeBytes + CALL_OVERHEAD_BYTES;
    const { maxPendingBytes } = this.#settings;
    // An empty batch is how a caller waits for room, and a lone call always has it.
    const needsRoom = call.records.length > 0 && this.pendingBytes > 0;
    if (needsRoom && this.pendingBytes + costBytes > maxPendingBytes) {
      return this.#refuse(busy(this.pendingBytes, costBytes, maxPendingBytes));
    }
    let group = this.#last;
    if (!group?.canTake(call, sizeBytes, this.#maxGroupBytes)) {
      group = new Group(call, this.#lastGroupBytes);
      this.#lastGroupBytes = 0;
      this.pendingBytes += GROUP_OVERHEAD_BYTES;
      if (this.#last === undefined) this.#first = group;
      else this.#last.next = group;
      this.#last = group;
    }
    this.pendingBytes += costBytes;
    this.#deadline ??= this.#link.deadline(this.#onSilence);
    if (this.isIdle) void this.#run();
    return group.add(call, sizeBytes);
  }

  /** Resolves once the calls so far are answered, or are in the hands of this handle's own writer. */
  async settled(): Promise<void> {
    await this.#last?.settled;
  }

  readonly onPieceSent = (): void => this.#deadline?.restart();

  async #refuse(refusal: Error): Promise<never> {
    if (++this.#refusals % REFUSALS_PER_TURN === 0) await scheduler.yield();
    throw refusal;
  }

  async #run(): Promise<void> {
    this.isIdle = false;
    // All who append in this turn of the event loop join the first group.
    await scheduler.yield();
    while (this.#first !== undefined) {
      try {
        await this.#sendFirst(await this.#link.route());
      } catch (error) {
        if (!(error instanceof Disconnected)) this.#giveUp(error);
        await scheduler.yield();
      }
      // The callers who have just been answered join the next.
      await letCallersRun();
    }
    this.#stopDeadline();
    this.isIdle = true;
  }

  async #sendFirst(route: Route): Promise<void> {
    const { holder } = this.#link;
    const group = this.#first;
    if (group === undefined || route.isEnded) return;
    if (holder === route && this.#handOver(group, holder)) return;
    const request: Append = {
      type: "append",
      isDurable: this.#settings.durability === "fsync",
      producer: group.kind === "separate" ? undefined : this.#producer,
      resentSince: group.sentSince,
    };
    group.isSealed = true;
    this.#lastGroupBytes = Math.min(group.body.length, this.#maxGroupBytes);
    group.sentSince ??= this.#link.nextOffset;
    const result = await route.append(request, group.body, this);
    // A group that was given up is waited for all the same, so that no later one can overtake it.
    if (group === this.#first) this.#onResult(group, result);
  }

  #onResult(group: Group, result: Result): void {
    const { outcomes = [], nextOffset } = result;
    const [first] = outcomes;
    this.#link.note(result);
    this.#deadline?.restart();
    if (outcomes.some((outcome) => typeof outcome === "number")) this.endOffset = nextOffset;
    if (group.kind !== "separate" && typeof first === "number") this.#producer.sequence++;
    if (first === "unknown" || first === "unsure") this.#producer = newProducer();
    group.sentSince = undefined;

    let offset = outcomes.length === 1 && typeof first === "number" ? first : undefined;
    this.#settle(group, ({ recordCount, resolve, reject }, at) => {
      const outcome: Outcome = offset ?? outcomes[outcomes.length === 1 ? 0 : at] ?? "unsure";
      if (outcome === "again" || outcome === "unknown") return false;
      if (offset !== undefined) offset += recordCount;
      if (typeof outcome === "number") resolve(outcome);
      else reject(outcome === "unsure" ? forgotten() : errorOf(outcome));
      return true;
    });
  }

  /**
   * Once this handle is the holder, its last group goes straight to the writer, which keeps the order
   * from then on. False if the group is in doubt, or might not fit: those go as anybody's would.
   */
  #handOver(group: Group, holder: Holder<T>): boolean {
    if (group.next !== undefined || group.sentSince !== undefined) return false;
    const calls = readCalls(group.body);
    const recordCount = calls.reduce((sum, { records }) => sum + records.length, 0);
    const costBytes = group.costBytes + recordCount * MAX_RECORD_OVERHEAD_BYTES;
    if (holder.log.pendingBytes + costBytes > this.#settings.maxPendingBytes) return false;
    this.#settle(group, ({ resolve }, at) => {
      resolve(holder.appendOwn(calls[at] as Call));
      return true;
    });
    return true;
  }

  readonly #onSilence = (): void => this.#giveUp(this.#link.silence());

  #giveUp(reason: unknown): void {
    this.#stopDeadline();
    // Whether its last sequence was used will never be known.
    if (this.#first?.sentSince !== undefined) this.#producer = newProducer();
    for (let group = this.#first; group !== undefined; group = this.#first) {
      const error = group.sentSince === undefined ? notStored(reason) : perhapsStored(reason);
      this.#settle(group, ({ reject }) => {
        reject(error);
        return true;
      });
    }
  }

  /** Only for the first group. */
  #settle(group: Group, settle: Parameters<Group["settle"]>[0]): void {
    this.pendingBytes -= group.costBytes;
    group.settle(settle);
    this.pendingBytes += group.costBytes;
    if (group.waiters.length === 0) this.#first = group.next;
    if (this.#first === undefined) this.#last = undefined;
  }

  #stopDeadline(): void {
    this.#deadline?.cancel();
    this.#deadline = undefined;
  }
}

function newProducer(): Producer {
  return { id: randomToken(), sequence: 0 };
}
