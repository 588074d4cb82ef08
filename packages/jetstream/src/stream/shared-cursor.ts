import { Cursor, type Incoming, PULL_BYTES } from "../nats/cursor.js";
import { API, isRefusal, TransientError } from "../nats/errors.js";
import type { RequestQueue } from "../nats/request-queue.js";
import { RetryBudget } from "../nats/retry.js";
import { ignore } from "../support/errors.js";
import { poll } from "./poll.js";
import type { Stream } from "./stream.js";

/** The server counts a delivery's subjects as well, so a pull needs more than `max_payload`. */
const SMALLEST_PULL_BYTES = 4096;

/** What a reader asks of a pull. */
export interface Demand {
  /** A follower waits through empty pulls and outages. Any other reader is told of them. */
  follow: boolean;
  /** How many messages the reader has a use for. It may be given more. */
  maxMessages: number;
}

interface Waiter extends Demand {
  resolve(messages: Incoming[]): void;
  reject(error: unknown): void;
}

export interface CursorHost {
  stream: Stream;
  pulls: RequestQueue;
  /** Called when `cursor` has moved on from `sequence`, before its readers get `messages`. */
  onAdvance(cursor: SharedCursor, sequence: number, messages: Incoming[]): void;
}

/** The stream ends before a message that was read from it. */
export class RewoundError extends Error {}

/**
 * One cursor on the server, and one pull at a time, for all the readers that want the same message
 * next. The server's cursor is replaced when it is lost, and deleted when the last reader leaves.
 */
export class SharedCursor {
  readonly #host: CursorHost;
  readonly #stream: Stream;
  readonly #stop = new AbortController();
  readonly #readers = new Set<object>();
  readonly #waiters = new Map<object, Waiter>();
  #nextSequence: number;
  #isResuming: boolean;
  #isPulling = false;
  #pullBytes = PULL_BYTES;
  #cursor: Cursor | undefined;

  /** `isResuming` says that messages before `sequence` have been read, so it must still exist. */
  constructor(host: CursorHost, sequence: number, isResuming: boolean) {
    this.#host = host;
    this.#stream = host.stream.withSignal(this.#stop.signal);
    this.#nextSequence = sequence;
    this.#isResuming = isResuming;
  }

  get nextSequence(): number {
    return this.#nextSequence;
  }

  get waiterCount(): number {
    return this.#waiters.size;
  }

  get isClosed(): boolean {
    return this.#stop.signal.aborted;
  }

  /** The messages from `nextSequence` on. The cursor then stays open until `reader` leaves. */
  next(reader: object, { follow, maxMessages }: Demand): Promise<Incoming[]> {
    this.#readers.add(reader);
    return new Promise((resolve, reject) => {
      this.#waiters.set(reader, { follow, maxMessages, resolve, reject });
      if (!this.#isPulling) void this.#pullForWaiters();
    });
  }

  /** A `next` that `reader` is waiting for never settles. */
  leave(reader: object): void {
    this.#waiters.delete(reader);
    this.#readers.delete(reader);
    if (this.#readers.size > 0) return;
    this.#stop.abort(null);
    this.#cursor?.close();
  }

  async #pullForWaiters(): Promise<void> {
    this.#isPulling = true;
    const retries = new RetryBudget(this.#stream.link, true);
    while (this.#waiters.size > 0) {
      try {
        this.#deliver(await this.#pull());
        retries.reset();
      } catch (error) {
        for (const { reject } of this.#takeWaiters(!(error instanceof TransientError))) {
          reject(error);
        }
        if (this.#waiters.size > 0) await retries.backOff(error).catch(ignore);
      }
    }
    this.#isPulling = false;
  }

  #deliver(messages: Incoming[]): void {
    const last = messages.at(-1);
    if (last !== undefined && !this.isClosed) {
      const sequence = this.#nextSequence;
      this.#nextSequence = Math.max(sequence, last.sequence + 1);
      this.#host.onAdvance(this, sequence, messages);
    }
    for (const { resolve } of this.#takeWaiters(last !== undefined)) resolve(messages);
  }

  #takeWaiters(includesFollowers: boolean): Waiter[] {
    const taken: Waiter[] = [];
    for (const [reader, waiter] of this.#waiters) {
      if (waiter.follow && !includesFollowers) continue;
      this.#waiters.delete(reader);
      taken.push(waiter);
    }
    return taken;
  }

  async #pull(): Promise<Incoming[]> {
    const cursor = this.#cursor?.isUsable ? this.#cursor : await this.#reopen();
    if (cursor === undefined) {
      return poll(this.#stream, this.#nextSequence, this.#maxMessagesWanted());
    }
    const pull = () => cursor.pull(this.#maxMessagesWanted(), this.#pullBytes);
    // A pull at the end of the stream may wait for seconds, and must not hold up those queued.
    if (cursor.isAtEnd) return pull();
    try {
      return await this.#host.pulls.run(pull);
    } finally {
      // The server drops a connection that it owes more than its `max_pending`, and says nothing.
      const bytes = cursor.isLost ? this.#pullBytes / 8 : this.#pullBytes + SMALLEST_PULL_BYTES;
      this.#pullBytes = Math.max(SMALLEST_PULL_BYTES, Math.min(Math.floor(bytes), PULL_BYTES));
    }
  }

  #maxMessagesWanted(): number {
    let wanted = 1;
    for (const { maxMessages } of this.#waiters.values()) wanted = Math.max(wanted, maxMessages);
    return wanted;
  }

  /** A new cursor, or `undefined` while the stream or the account may have no more consumers. */
  async #reopen(): Promise<Cursor | undefined> {
    const stream = this.#stream;
    this.#cursor?.close();
    this.#cursor = undefined;
    if (this.#isResuming) await this.#checkNotRewound();
    try {
      this.#cursor = await Cursor.open(stream.link, stream, this.#nextSequence);
      if (this.isClosed) this.#cursor.close();
    } catch (error) {
      if (!isRefusal(error, API.tooManyConsumers)) throw error;
    }
    this.#isResuming = true;
    return this.#cursor;
  }

  /** In a rewound stream, readers would miss new messages at the sequences they have passed. */
  async #checkNotRewound(): Promise<void> {
    const stream = this.#stream;
    const isRewound = async () => (await stream.fetchState()).last_seq + 1 < this.#nextSequence;
    if (!(await isRewound())) return;
    // A new leader may still be catching up.
    await stream.link.sleep(stream.link.attemptMs);
    if (await isRewound()) throw new RewoundError();
  }
}
