import type { LogError } from "@log/errors";
import { encode, outgoingOf, type RawRecord } from "../format/message.js";
import { type Plan, plannedAfter, runsOf, savePlan } from "../format/plan.js";
import { isOverrun, noAnswer } from "../nats/errors.js";
import { type Outgoing, publish, WINDOW_MESSAGES } from "../nats/publish.js";
import type { Versioned } from "../stream/state-store.js";
import type { Stream } from "../stream/stream.js";

/** The most that one offset adds to a plan, which must itself fit in a message. */
const PLAN_BYTES_PER_OFFSET = 32;
/** After a pause this long the stream may have gained a marker, whatever its settings once were. */
const PAUSE_MS = 5000;

/**
 * An offset to ship. `record` is missing if it was compacted away after the offset was planned, or
 * if the offset marks a gap at the start or the end of the log.
 */
export interface Slot {
  offset: number;
  record: RawRecord | undefined;
}

export function gapAt(offset: number): Slot {
  return { offset, record: undefined };
}

/**
 * Puts records at the end of a stream, many at a time. A shipper that has failed is discarded.
 *
 * Each message names the sequence that it must follow, so a lost one stops all behind it, and a
 * repeated one is refused however late it comes. That is not enough: a dead mirror's messages may
 * still be on their way while its successor, whose log has been compacted since, sends other
 * offsets for the same sequences. The two would interleave. So a window's offsets are first stored
 * as a plan, which a successor completes before it makes its own. Whichever mirror's message then
 * wins a sequence, it carries the planned offset.
 */
export class Shipper {
  readonly #stream: Stream;
  readonly #id: string;
  #sequence: number;
  #planRevision: number;
  /** The offsets that the previous mirror planned and the stream has not received. */
  #inheritedOffsets: number[];
  /** False if the plan does not bear out where the stream ends, as when a stale server told us. */
  #isEndCertain: boolean;
  /** How many messages to send at once. It shrinks to what the server's queue takes. */
  #burst = WINDOW_MESSAGES;
  #sentAt = performance.now();
  /** Why the last window was cut short. The next call throws it. */
  #failure: LogError | undefined;

  /** `sequence` is the stream's last sequence. */
  constructor(stream: Stream, id: string, sequence: number, { value, revision }: Versioned<Plan>) {
    const plan = value?.id === id && !value.isAppended ? value : undefined;
    this.#stream = stream;
    this.#id = id;
    this.#sequence = sequence;
    this.#planRevision = revision;
    this.#inheritedOffsets = plan === undefined ? [] : plannedAfter(plan, sequence);
    this.#isEndCertain = plan !== undefined && sequence + 1 >= plan.sequence;
  }

  /** Ships a window from the front of `waiting`, and resolves to how many of those were stored. */
  async ship(waiting: readonly Slot[]): Promise<number> {
    if (this.#failure !== undefined) throw this.#failure;
    const inherited = this.#inheritedSlots(waiting);
    const wanted = inherited.length > 0 ? inherited : this.#newSlots(waiting);
    const messages = this.#encode(wanted);
    const slots = wanted.slice(0, messages.length);
    let stored: number;
    if (inherited.length > 0) {
      stored = await this.#send(messages);
      this.#inheritedOffsets.splice(0, stored);
    } else if (this.#isEndCertain) {
      await this.#savePlan(this.#sequence + 1, slots);
      stored = await this.#send(messages);
    } else {
      // Nothing is shipped while there is nowhere to keep a plan.
      await this.#stream.stateStore.make();
      // One message alone cannot land in the wrong place, and proves where the end is.
      stored = await this.#send(messages);
      await this.#savePlan(this.#sequence, slots);
      this.#isEndCertain = true;
    }
    const lastOffset = slots[stored - 1]?.offset ?? -1;
    return waiting.slice(0, stored).filter(({ offset }) => offset <= lastOffset).length;
  }

  /**
   * The slots of the previous mirror's plan. None if that plan omits the next record, and so was
   * made for another copy of the log.
   */
  #inheritedSlots(waiting: readonly Slot[]): Slot[] {
    const slots: Slot[] = [];
    let at = 0;
    for (const offset of this.#inheritedOffsets) {
      const next = waiting[at];
      if (next === undefined || next.offset < offset) break;
      slots.push(next.offset === offset ? next : gapAt(offset));
      if (next.offset === offset) at++;
    }
    return slots;
  }

  #newSlots(waiting: readonly Slot[]): Slot[] {
    const fitting = Math.ceil(this.#stream.maxMessageBytes / PLAN_BYTES_PER_OFFSET);
    const count = this.#isEndCertain ? Math.min(WINDOW_MESSAGES, fitting) : 1;
    return waiting.slice(0, count);
  }

  /** Encodes `slots` up to the first record that is too large. Throws if none precedes that one. */
  #encode(slots: Slot[]): Outgoing[] {
    const { maxMessageBytes } = this.#stream;
    const messages: Outgoing[] = [];
    for (const { offset, record } of slots) {
      const afterSequence = this.#sequence + messages.length;
      const address = { id: this.#id, offset, afterSequence };
      const message = encode(address, record && outgoingOf(record));
      if (message.sizeBytes > maxMessageBytes) {
        if (messages.length > 0) break;
        throw this.#stream.tooLarge(`The record at offset ${offset}`, message.sizeBytes);
      }
      messages.push(message);
    }
    return messages;
  }

  async #savePlan(sequence: number, slots: Slot[]): Promise<void> {
    const plan = { id: this.#id, sequence, runs: runsOf(slots.map(({ offset }) => offset)) };
    this.#planRevision = await savePlan(this.#stream.stateStore, plan, this.#planRevision);
    this.#inheritedOffsets = [];
  }

  /** Resolves to how many of `messages`, from the first on, were stored. Throws if none was. */
  async #send(messages: Outgoing[]): Promise<number> {
    const { link, subject, name, hasMarkers } = this.#stream;
    // If a marker has taken the first message's sequence, the second would be stored after it.
    const mayHaveMarker = hasMarkers || performance.now() - this.#sentAt > PAUSE_MS;
    let stored = 0;
    while (stored < messages.length && this.#failure === undefined) {
      const count = stored === 0 && mayHaveMarker ? 1 : this.#burst;
      const outcomes = await publish(link, subject, messages.slice(stored, stored + count));
      const failedAt = outcomes.findIndex((outcome) => typeof outcome !== "number");
      const outcome = outcomes[failedAt];
      stored += failedAt < 0 ? outcomes.length : failedAt;
      if (failedAt < 0) this.#burst = Math.min(Math.ceil(this.#burst * 1.125), WINDOW_MESSAGES);
      else if (failedAt > 0 && isOverrun(outcome)) this.#burst = failedAt;
      else this.#failure = (outcome as LogError | undefined) ?? noAnswer(name);
    }
    if (stored === 0) throw this.#failure;
    this.#sequence += stored;
    this.#sentAt = performance.now();
    return stored;
  }
}
