import { LogError } from "@log/errors";
import { outOfRange } from "@log/log/backend";
import { decode, type LogMessage } from "../format/message.js";
import { Cursor, type Incoming } from "../nats/cursor.js";
import { RetryBudget } from "../nats/retry.js";
import { type Bounds, fetchBounds, seek } from "./bounds.js";
import type { Stream } from "./stream.js";

/**
 * The messages from an offset on, each once and in order, whatever becomes of the connection. It
 * stops at the end of `bounds` unless it follows.
 */
export class Scan {
  /** How many messages it has found deleted from the middle of the stream. */
  deletedMessages = 0;
  readonly #stream: Stream;
  readonly #bounds: Bounds;
  readonly #lastSequence: number;
  readonly #retries: RetryBudget;
  #id: string | undefined;
  #nextSequence = 0;
  #nextOffset = 0;
  #mayStartLater = false;
  #cursor: Cursor | undefined;

  constructor(stream: Stream, bounds: Bounds, follow = false) {
    this.#stream = stream;
    this.#bounds = bounds;
    this.#id = bounds.id;
    this.#lastSequence = follow ? Number.POSITIVE_INFINITY : (bounds.last?.sequence ?? 0);
    this.#retries = new RetryBudget(stream.link, follow);
  }

  /**
   * No array is empty. What precedes a bad message is given before the error. Without `start` it
   * begins with whatever is first by then: a stream at its limit drops a message for each it takes.
   */
  async *from(start: number | undefined): AsyncGenerator<LogMessage[], undefined> {
    const offset = start ?? 0;
    this.#mayStartLater = start === undefined;
    this.#nextSequence = await this.#retries.retry(() => seek(this.#stream, this.#bounds, offset));
    this.#nextOffset = Math.min(offset, (this.#bounds.last?.offset ?? -1) + 1);
    try {
      while (this.#nextSequence <= this.#lastSequence) {
        const messages = await this.#retries.retry(() => this.#pull());
        yield* this.#sift(messages, offset);
      }
    } finally {
      this.#cursor?.close();
    }
  }

  async *#sift(messages: Incoming[], offset: number): AsyncGenerator<LogMessage[], undefined> {
    const entries: LogMessage[] = [];
    try {
      for (const message of messages) {
        if (message.sequence > this.#nextSequence) await this.#skipTo(message.sequence);
        // A cursor on a replica that lags starts too early.
        if (message.sequence < this.#nextSequence) continue;
        if (message.sequence > this.#lastSequence) break;
        const entry = this.#accept(message);
        if (entry.offset >= offset) entries.push(entry);
      }
    } catch (error) {
      if (entries.length > 0) yield entries;
      throw error;
    }
    if (entries.length > 0) yield entries;
  }

  async #pull(): Promise<Incoming[]> {
    if (!this.#cursor?.isUsable) {
      if (this.#cursor !== undefined) await this.#checkNotRewound();
      const cursor = await Cursor.open(this.#stream.link, this.#nextSequence);
      this.#cursor?.close();
      this.#cursor = cursor;
    }
    const messages = await this.#cursor.pull();
    if (messages.length > 0 || this.#lastSequence === Number.POSITIVE_INFINITY) return messages;
    // All that this scan was waiting for may have gone.
    const next = await this.#stream.messageFrom(this.#nextSequence);
    await this.#skipTo(next?.sequence ?? this.#lastSequence + 1);
    return messages;
  }

  /** Steps over deleted messages, but never over those that fell off the start of the stream. */
  async #skipTo(sequence: number): Promise<void> {
    if (!this.#mayStartLater) {
      await this.#retries.retry(() => this.#checkNotOvertaken());
      this.deletedMessages += Math.min(sequence, this.#lastSequence + 1) - this.#nextSequence;
    }
    this.#nextSequence = sequence;
  }

  async #checkNotOvertaken(): Promise<void> {
    if ((await this.#stream.fetchState()).first_seq <= this.#nextSequence) return;
    const { firstOffset, nextOffset } = await fetchBounds(this.#stream);
    throw outOfRange(this.#nextOffset, firstOffset, nextOffset);
  }

  #accept(message: Incoming): LogMessage {
    const { name } = this.#stream;
    const entry = decode(name, message);
    this.#id ??= entry.id;
    if (entry.id !== this.#id || entry.offset < this.#nextOffset) {
      throw new LogError(
        "LOG_CONFLICT",
        `Message ${entry.sequence} of the stream ${name} does not follow from those before it: two logs have been written there.`,
      );
    }
    this.#mayStartLater = false;
    this.#nextSequence = entry.sequence + 1;
    this.#nextOffset = entry.offset + 1;
    return entry;
  }

  /** Else new messages would take sequences that this scan has passed, and it would miss them. */
  async #checkNotRewound(): Promise<void> {
    const { link, name } = this.#stream;
    const isRewound = async () =>
      (await this.#stream.fetchState()).last_seq + 1 < this.#nextSequence;
    if (!(await isRewound())) return;
    // A new leader may still be catching up.
    await link.sleep(link.attemptMs);
    if (!(await isRewound())) return;
    throw new LogError(
      "LOG_CORRUPT",
      `The stream ${name} has lost records below offset ${this.#nextOffset}, which were read from it.`,
    );
  }
}
