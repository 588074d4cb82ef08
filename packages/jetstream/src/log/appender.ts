import { randomUUID } from "node:crypto";
import { LogError } from "@log/errors";
import { encode, type OutgoingRecord } from "../format/message.js";
import { Chain } from "../nats/chain.js";
import { isOverrun, isSequenceConflict, TransientError } from "../nats/errors.js";
import { type Outcome, type Outgoing, publish } from "../nats/publish.js";
import { RetryBudget } from "../nats/retry.js";
import { fetchEnd } from "../stream/bounds.js";
import type { Stream } from "../stream/stream.js";
import { Queue } from "../support/queue.js";
import { SendWindow } from "./send-window.js";
import { takeOver } from "./takeover.js";

interface Append {
  record: OutgoingRecord;
  expectedOffset: number | undefined;
  resolve(offset: number): void;
  reject(error: unknown): void;
}

/** What every appender of a stream must agree on. An offset is `sequence - 1 + shift`. */
interface Numbering {
  id: string;
  shift: number;
  /** Set for the first append ever, which fixes the numbering and so must follow this sequence. */
  afterSequence?: number;
}

/** Sends appends in the order of the calls, a window at a time. */
export class Appender {
  readonly #stream: Stream;
  readonly #queue = new Queue<Append>();
  readonly #window = new SendWindow();
  #numbering: Numbering | undefined;
  #draining: Promise<void> | undefined;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  append(record: Append["record"], expectedOffset: number | undefined): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ record, expectedOffset, resolve, reject });
      // Sending starts a microtask later, so that appends made together share a window.
      this.#draining ??= Promise.resolve().then(() => this.#drain());
    });
  }

  /** Resolves once every append so far has resolved or rejected. */
  async drained(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    const retries = new RetryBudget(this.#stream.link);
    while (this.#queue.length > 0) {
      try {
        await retries.retry(() => this.#sendWindow());
      } catch (error) {
        for (const append of this.#queue.takeAll()) append.reject(error);
      }
    }
    this.#draining = undefined;
  }

  /** Sends one window. Throws only when nothing of that window can have been stored. */
  async #sendWindow(): Promise<void> {
    const { link, subject } = this.#stream;
    const numbering = this.#numbering ?? (await this.#learnNumbering());
    if (numbering === undefined) return;
    this.#numbering = undefined;
    link.checkConnected();
    const { appends, messages } = this.#takeWindow(numbering);
    if (appends.length === 0) return;
    const isFull = this.#queue.length > 0;
    const outcomes = await publish(link, subject, messages, link.timeoutMs).catch((error) => {
      const inDoubt = this.#inDoubt(error);
      for (const append of appends) append.reject(inDoubt);
    });
    if (outcomes === undefined) return;
    const sequences = outcomes.filter((outcome) => typeof outcome === "number");
    const sent = messages.length;
    this.#window.adjust({ sent, sequences, isFull, isOverrun: outcomes.some(isOverrun) });
    this.#settle(appends, outcomes, numbering);
  }

  /** Answers the appends of a window, and queues again those that can be repeated in order. */
  #settle(appends: Append[], outcomes: Outcome[], numbering: Numbering): void {
    const isFirst = numbering.afterSequence !== undefined;
    const mayPass = (one: Outcome) =>
      one instanceof TransientError && (isFirst || !isSequenceConflict(one));
    // An append that is sent again must not come after a later one that may have been stored.
    const lastStored = outcomes.findLastIndex((one) => !(one instanceof LogError));
    const repeatFrom = outcomes.findIndex((one, at) => at > lastStored && mayPass(one));
    if (repeatFrom >= 0) this.#queue.putBack(appends.splice(repeatFrom));
    if (appends.length === 0) throw outcomes[0];
    const answered = outcomes.slice(0, appends.length);
    for (const [at, append] of appends.entries()) this.#answer(append, answered[at], numbering);
    if (!isFirst && answered.every((one) => typeof one === "number" || isSequenceConflict(one))) {
      this.#numbering = numbering;
    }
  }

  /** Asks the stream for its numbering. `undefined` if the waiting appends were refused instead. */
  async #learnNumbering(): Promise<Numbering | undefined> {
    this.#stream.checkWritable();
    const queuedBefore = this.#queue.length;
    const end = await fetchEnd(this.#stream);
    if (this.#refuseConflicts(end.nextOffset, queuedBefore) === queuedBefore) return undefined;
    if (end.id !== undefined) await takeOver(this.#stream, end.id, end);
    const numbering = { id: end.id ?? randomUUID(), shift: end.nextOffset - end.sequence };
    return end.isAppended ? numbering : { ...numbering, afterSequence: end.sequence };
  }

  /**
   * Refuses up to `limit` appends at the front of the queue that expect another offset than
   * `nextOffset`, and returns how many. Later appends were made after that offset was asked for.
   */
  #refuseConflicts(nextOffset: number, limit: number): number {
    let refused = 0;
    for (; refused < limit; refused++) {
      const { expectedOffset = nextOffset } = this.#queue.first as Append;
      if (expectedOffset === nextOffset) break;
      this.#queue.shift()?.reject(conflict(expectedOffset));
    }
    return refused;
  }

  #takeWindow({ id, shift, afterSequence: first }: Numbering) {
    const appends: Append[] = [];
    const messages: Outgoing[] = [];
    const { maxMessageBytes, isClustered } = this.#stream;
    const chain = this.#queue.length > 1 && !isClustered ? new Chain() : undefined;
    const limit = this.#window.open();
    if (first !== undefined) limit.messages = 1;
    for (let bytes = 0, taken = 0; taken < limit.messages && bytes < limit.bytes; taken++) {
      const append = this.#queue.shift();
      if (append === undefined) break;
      const { expectedOffset, record } = append;
      const afterSequence = expectedOffset === undefined ? first : expectedOffset - shift;
      const address = { id, shift, afterSequence };
      let message = encode(address, record, chain?.headersAt(messages.length));
      // A message with no room for the chain's headers goes alone.
      if (chain !== undefined && message.sizeBytes > maxMessageBytes) {
        if (messages.length > 0) {
          this.#queue.putBack([append]);
          break;
        }
        message = encode(address, record);
        limit.messages = 1;
      }
      if (message.sizeBytes > maxMessageBytes) {
        append.reject(this.#stream.tooLarge("The record", message.sizeBytes));
      } else if (expectedOffset !== undefined && expectedOffset < shift) {
        append.reject(conflict(expectedOffset));
      } else {
        appends.push(append);
        messages.push(message);
        bytes += message.sizeBytes;
      }
    }
    return { appends, messages };
  }

  #answer(append: Append, outcome: Outcome, { shift }: Numbering): void {
    if (typeof outcome === "number") append.resolve(outcome - 1 + shift);
    else if (isSequenceConflict(outcome)) append.reject(conflict(append.expectedOffset, outcome));
    else append.reject(outcome ?? this.#inDoubt());
  }

  #inDoubt(cause?: unknown): LogError {
    return new LogError(
      "LOG_IO",
      `The stream ${this.#stream.name} did not acknowledge the append, and may or may not have stored it. With expectedOffset it is safe to try again.`,
      { cause },
    );
  }
}

function conflict(expectedOffset: number | undefined, cause?: unknown): LogError {
  return new LogError(
    "LOG_CONFLICT",
    `Expected offset ${expectedOffset}, but the log does not end there. Read what was appended, and try again.`,
    { cause },
  );
}
