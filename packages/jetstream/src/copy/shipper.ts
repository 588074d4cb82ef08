import { encode, type RawRecord } from "../format/message.js";
import { type Plan, plannedAfter, runsOf, savePlan } from "../format/plan.js";
import { noAnswer } from "../nats/errors.js";
import { type Outgoing, publish, WINDOW_MESSAGES } from "../nats/publish.js";
import type { Versioned } from "../stream/state.js";
import type { Stream } from "../stream/stream.js";

/** The most that one offset adds to a plan, which must itself fit in a message. */
const PLAN_BYTES_PER_OFFSET = 32;

/** An offset on its way. It has no record if that was compacted after it had been planned. */
interface Slot {
  offset: number;
  record: RawRecord | undefined;
}

/**
 * Puts records at the end of a stream, many at a time. After any failure it is of no more use.
 *
 * Each message names the sequence that it must follow, so a lost one stops all behind it, and a
 * repeated one is refused however late it comes. That is not enough: a dead mirror's messages may
 * still be on their way while its successor, whose log has been compacted since, sends other
 * offsets for the same sequences. The two would interleave. So a window's offsets are first stored
 * as a plan, which a successor completes before it makes its own. Whoever's message wins a
 * sequence, it is then the right one.
 */
export class Shipper {
  readonly #stream: Stream;
  readonly #id: string;
  #sequence: number;
  #planRevision: number;
  /** What is left of the predecessor's plan. */
  #owed: number[];
  /** False if the plan does not bear out where the stream ends, as when a stale server told us. */
  #isEndCertain: boolean;

  /** `sequence` is the last of the stream. */
  constructor(stream: Stream, id: string, sequence: number, { value, revision }: Versioned<Plan>) {
    const plan = value?.id === id && !value.isAppended ? value : undefined;
    this.#stream = stream;
    this.#id = id;
    this.#sequence = sequence;
    this.#planRevision = revision;
    this.#owed = plan === undefined ? [] : plannedAfter(plan, sequence);
    this.#isEndCertain = plan !== undefined && sequence + 1 >= plan.sequence;
  }

  /** Ships a window from the front of `records`, and resolves to how many that were. */
  async ship(records: readonly RawRecord[]): Promise<number> {
    const owed = this.#owedSlots(records);
    const wanted = owed.length > 0 ? owed : this.#newSlots(records);
    const messages = this.#encode(wanted);
    const slots = wanted.slice(0, messages.length);
    if (owed.length > 0) {
      await this.#send(messages);
      this.#owed.splice(0, slots.length);
    } else if (this.#isEndCertain) {
      await this.#plan(this.#sequence + 1, slots);
      await this.#send(messages);
    } else {
      // One message alone cannot land in the wrong place, and proves where the end is.
      await this.#send(messages);
      await this.#plan(this.#sequence, slots);
      this.#isEndCertain = true;
    }
    return slots.filter(({ record }) => record !== undefined).length;
  }

  /** None if the plan has no place for the next record, and so was made for another copy. */
  #owedSlots(records: readonly RawRecord[]): Slot[] {
    const slots: Slot[] = [];
    let at = 0;
    for (const offset of this.#owed) {
      const record = records[at];
      if (record === undefined || record.offset < offset) break;
      slots.push({ offset, record: record.offset === offset ? record : undefined });
      if (record.offset === offset) at++;
    }
    return slots;
  }

  #newSlots(records: readonly RawRecord[]): Slot[] {
    const fitting = Math.ceil(this.#stream.maxMessageBytes / PLAN_BYTES_PER_OFFSET);
    const count = this.#isEndCertain ? Math.min(WINDOW_MESSAGES, fitting) : 1;
    return records.slice(0, count).map((record) => ({ offset: record.offset, record }));
  }

  /** Stops before a record that is too large, and throws once that is the first. */
  #encode(slots: Slot[]): Outgoing[] {
    const { maxMessageBytes } = this.#stream;
    const messages: Outgoing[] = [];
    for (const { offset, record } of slots) {
      const afterSequence = this.#sequence + messages.length;
      const message = encode({ id: this.#id, offset, afterSequence }, record);
      if (message.sizeBytes > maxMessageBytes) {
        if (messages.length > 0) break;
        throw this.#stream.tooLarge(`The record at offset ${offset}`, message.sizeBytes);
      }
      messages.push(message);
    }
    return messages;
  }

  async #plan(sequence: number, slots: Slot[]): Promise<void> {
    const plan = { id: this.#id, sequence, runs: runsOf(slots.map(({ offset }) => offset)) };
    this.#planRevision = await savePlan(this.#stream.state, plan, this.#planRevision);
    this.#owed = [];
  }

  async #send(messages: Outgoing[]): Promise<void> {
    const { link, subject, name } = this.#stream;
    for (const outcome of await publish(link, subject, messages)) {
      if (typeof outcome !== "number") throw outcome ?? noAnswer(name);
    }
    this.#sequence += messages.length;
  }
}
