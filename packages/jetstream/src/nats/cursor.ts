import { type ConsumerInfo, DeliverPolicy } from "@nats-io/jetstream";
import { type Msg, type MsgHdrs, millis, nanos } from "@nats-io/nats-core";
import { addConsumer, type ConsumerTarget, deleteConsumer, IDLE_MS } from "./consumers.js";
import { noAnswer, TransientError } from "./errors.js";
import type { Link } from "./link.js";

export const PULL_MESSAGES = 1024;
export const PULL_BYTES = 4 * 1024 * 1024;
/** How long a pull waits for messages that were counted as pending, and may have been deleted. */
const BACKLOG_WAIT_MS = 100;
/** The statuses that end a pull in good order: nothing more, time is up, or enough bytes. */
const END_OF_PULL = /^(404|408|409 (Message Size Exceeds MaxBytes|Batch Completed))/i;

export interface Incoming {
  sequence: number;
  headers: MsgHdrs | undefined;
  data: Uint8Array;
}

/**
 * A place in a stream, which the server keeps as a throwaway pull consumer. The client's own
 * consumer API waits for a full batch or reads ahead, and hides the resets that we have to check.
 */
export class Cursor {
  readonly #link: Link;
  readonly #name: string;
  readonly #maxBatch: number;
  readonly #idleMs: number;
  #pending: number;
  #delivered = 0;
  #isLost = false;
  /** The status with which the server turned the last pull down, if it did. */
  #objection: string | undefined;
  #usedAt = performance.now();

  static async open(link: Link, stream: ConsumerTarget, sequence: number): Promise<Cursor> {
    const start = { deliver_policy: DeliverPolicy.StartSequence, opt_start_seq: sequence };
    return new Cursor(link, await addConsumer(link, stream, start));
  }

  private constructor(link: Link, { name, num_pending, config }: ConsumerInfo) {
    this.#link = link;
    this.#name = name;
    this.#pending = num_pending;
    this.#maxBatch = Math.min(config.max_batch || PULL_MESSAGES, PULL_MESSAGES);
    this.#idleMs = millis(config.inactive_threshold ?? 0) || IDLE_MS;
  }

  /** False once a delivery may have gone missing, or the server may have forgotten the cursor. */
  get isUsable(): boolean {
    return !this.#isLost && performance.now() - this.#usedAt < this.#idleMs / 2;
  }

  /** Whether the last pull broke off, or was turned down. */
  get isLost(): boolean {
    return this.#isLost;
  }

  /** Whether the stream had nothing more when the server last said. */
  get isAtEnd(): boolean {
    return this.#pending === 0;
  }

  /**
   * The stream's next messages, up to `maxBytes` and room for one more of any size. If there are
   * none yet, waits half an attempt for one.
   */
  async pull(maxMessages: number, maxBytes: number): Promise<Incoming[]> {
    const { connection, apiPrefix, streamName, attemptMs } = this.#link;
    const batch = Math.max(1, Math.min(this.#pending, maxMessages, this.#maxBatch));
    const waitMs = Math.ceil(attemptMs / 2);
    const request = JSON.stringify({
      batch,
      max_bytes: maxBytes + (connection.info?.max_payload ?? 0),
      expires: nanos(this.isAtEnd ? waitMs : Math.min(waitMs, BACKLOG_WAIT_MS)),
    });
    const subject = `${apiPrefix}.CONSUMER.MSG.NEXT.${streamName}.${this.#name}`;
    const messages: Incoming[] = [];
    let isOver = false;
    this.#isLost = true;
    await this.#link.exchange(
      (inbox) => connection.publish(subject, request, { reply: `${inbox}.next` }),
      (message) => {
        isOver ||= this.#receive(message, messages, batch);
        return isOver;
      },
    );
    this.#usedAt = performance.now();
    if (!this.#isLost || messages.length > 0) return messages;
    if (this.#objection === undefined) throw noAnswer(streamName);
    throw new TransientError(`The stream ${streamName} refused a read: ${this.#objection}.`);
  }

  close(): void {
    deleteConsumer(this.#link, this.#link.streamName, this.#name);
  }

  /** Adds a delivery to `messages`, or notes a status. Returns whether the pull is over. */
  #receive(message: Msg, messages: Incoming[], batch: number): boolean {
    if (!message.reply) {
      this.#isLost = !END_OF_PULL.test(message.headers?.status ?? "");
      if (message.headers?.code !== 409) this.#pending = 0;
      else if (this.#isLost) this.#objection = message.headers.description;
      return true;
    }
    const { deliverySequence, streamSequence, pending } = deliveryOf(message.reply);
    if (deliverySequence !== ++this.#delivered) return true;
    this.#pending = pending;
    messages.push({ sequence: streamSequence, headers: message.headers, data: message.data });
    this.#isLost = messages.length < batch;
    return messages.length === batch;
  }
}

/** A delivery's reply subject carries its numbers. The longer form has a domain and an account. */
function deliveryOf(reply: string) {
  const tokens = reply.split(".");
  const at = tokens.length === 9 ? 5 : 7;
  return {
    streamSequence: Number(tokens[at]),
    deliverySequence: Number(tokens[at + 1]),
    pending: Number(tokens[at + 3]),
  };
}
