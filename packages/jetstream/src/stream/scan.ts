import { LogError } from "@log/errors";
import { outOfRange } from "@log/log/backend";
import { decode, isMarker, type LogMessage } from "../format/message.js";
import type { Incoming } from "../nats/cursor.js";
import { RetryBudget } from "../nats/retry.js";
import { type Bounds, fetchBounds, seek } from "./bounds.js";
import { Feed, type Reader } from "./feed.js";
import { RewoundError } from "./shared-cursor.js";
import type { Stream } from "./stream.js";

/** A batch ends with the message that reaches either size. */
export interface BatchLimit {
  messages: number;
  bytes: number;
}

export interface ScanOptions {
  /** Where to start. By default, at whatever is first by then: a full stream's start moves on. */
  from?: number | undefined;
  /** The offset at which the caller will stop, so that little is fetched beyond it. */
  to?: number | undefined;
  follow?: boolean;
  /** By default, a batch is all that one pull gave. */
  batchLimit?: BatchLimit;
  /** The feed to share with other scans of the stream. */
  feed?: Feed;
}

/**
 * The messages from an offset on, each once and in order, whatever becomes of the connection. A
 * scan stops at the end of `bounds` unless it follows.
 */
export class Scan {
  /** How many messages the scan has found deleted from the middle of the stream. */
  deletedMessages = 0;
  readonly #stream: Stream;
  readonly #bounds: Bounds;
  readonly #options: ScanOptions;
  readonly #feed: Feed;
  readonly #lastSequence: number;
  readonly #retries: RetryBudget;
  #id: string | undefined;
  #nextSequence = 0;
  #nextOffset = 0;
  #mayStartLater: boolean;
  /** Whether the stream's start has been seen to lie before the holes in the latest pull. */
  #isStartChecked = false;

  constructor(stream: Stream, bounds: Bounds, options: ScanOptions) {
    const { from, follow, feed = new Feed(stream) } = options;
    this.#stream = stream;
    this.#bounds = bounds;
    this.#options = options;
    this.#feed = feed;
    this.#id = bounds.id;
    this.#lastSequence = follow ? Number.POSITIVE_INFINITY : (bounds.last?.sequence ?? 0);
    this.#retries = new RetryBudget(stream.link, follow);
    this.#mayStartLater = from === undefined;
  }

  /** No batch is empty. The messages before a bad one are given before the error. */
  async *batches(): AsyncGenerator<LogMessage[], undefined> {
    const { from = 0, batchLimit } = this.#options;
    this.#nextSequence = await this.#retries.retry(() => seek(this.#stream, this.#bounds, from));
    this.#nextOffset = Math.min(from, (this.#bounds.last?.offset ?? -1) + 1);
    const reader = this.#feed.join(this.#stream.link);
    try {
      while (this.#nextSequence <= this.#lastSequence) {
        const messages = await this.#retries.retry(() => this.#pull(reader));
        for (const batch of batchLimit ? split(messages, batchLimit) : [messages]) {
          await this.#feed.slice.wait(reader);
          yield* this.#decode(batch, from);
        }
      }
    } catch (error) {
      throw error instanceof RewoundError ? this.#lostRecords() : error;
    } finally {
      this.#feed.leave(reader);
    }
  }

  /** Gives those of `messages` that are new and have an offset of at least `from`, as one batch. */
  async *#decode(messages: Incoming[], from: number): AsyncGenerator<LogMessage[], undefined> {
    const batch: LogMessage[] = [];
    try {
      for (const message of messages) {
        if (this.#nextSequence > this.#lastSequence) break;
        if (message.sequence > this.#nextSequence) await this.#skipTo(message.sequence);
        // A cursor on a replica that lags starts too early.
        if (message.sequence < this.#nextSequence) continue;
        if (message.sequence > this.#lastSequence) break;
        const decoded = this.#accept(message);
        if (decoded !== undefined && decoded.offset >= from) batch.push(decoded);
      }
    } catch (error) {
      if (batch.length > 0) yield batch;
      throw error;
    }
    if (batch.length > 0) yield batch;
  }

  async #pull(reader: Reader): Promise<Incoming[]> {
    const { follow = false, to = Number.POSITIVE_INFINITY } = this.#options;
    const maxMessages = to - Math.max(this.#nextOffset, this.#bounds.firstOffset);
    const messages = await this.#feed.read(reader, this.#nextSequence, { follow, maxMessages });
    this.#isStartChecked = false;
    if (messages.length > 0) return messages;
    // All that this scan was waiting for may have gone.
    const next = await this.#stream.messageFrom(this.#nextSequence);
    await this.#skipTo(next?.sequence ?? this.#lastSequence + 1);
    return messages;
  }

  /** Steps over deleted messages, but never over those that fell off the start of the stream. */
  async #skipTo(sequence: number): Promise<void> {
    if (!this.#mayStartLater) {
      if (!this.#isStartChecked) await this.#retries.retry(() => this.#checkNotOvertaken());
      this.#isStartChecked = true;
      const end = Math.min(sequence, this.#lastSequence + 1);
      this.deletedMessages += Math.max(0, end - this.#nextSequence);
    }
    this.#nextSequence = sequence;
  }

  async #checkNotOvertaken(): Promise<void> {
    const { first_seq } = await this.#stream.fetchState();
    if (first_seq <= this.#nextSequence) return;
    const { id, firstOffset, nextOffset } = await fetchBounds(this.#stream);
    if (id === undefined || id !== this.#id || firstOffset !== this.#nextOffset) {
      throw outOfRange(this.#nextOffset, firstOffset, nextOffset);
    }
    // What fell off the start took no offset, as is so of a marker in a mirror's stream.
    this.#nextSequence = first_seq;
  }

  /** Moves past `message`, and decodes it unless it is the server's own. */
  #accept(message: Incoming): LogMessage | undefined {
    if (isMarker(message.headers)) {
      this.#nextSequence = message.sequence + 1;
      return undefined;
    }
    const { name } = this.#stream;
    const decoded = decode(name, message);
    this.#id ??= decoded.id;
    if (decoded.id !== this.#id || decoded.offset < this.#nextOffset) {
      throw new LogError(
        "LOG_CONFLICT",
        `Message ${decoded.sequence} of the stream ${name} does not follow from those before it: two logs have been written there.`,
      );
    }
    this.#mayStartLater = false;
    this.#nextSequence = decoded.sequence + 1;
    this.#nextOffset = decoded.offset + 1;
    return decoded;
  }

  #lostRecords(): LogError {
    return new LogError(
      "LOG_CORRUPT",
      `The stream ${this.#stream.name} has lost records below offset ${this.#nextOffset}, which were read from it.`,
    );
  }
}

function* split(messages: Incoming[], limit: BatchLimit): Generator<Incoming[]> {
  let start = 0;
  let bytes = 0;
  for (const [at, { data }] of messages.entries()) {
    bytes += data.length;
    const end = at + 1;
    if (end < messages.length && end - start < limit.messages && bytes < limit.bytes) continue;
    yield messages.slice(start, end);
    start = end;
    bytes = 0;
  }
}
