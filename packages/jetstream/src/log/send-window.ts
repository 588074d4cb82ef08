import { WINDOW_MESSAGES } from "../nats/publish.js";

const FIRST_MESSAGES = 128;
const FEWEST_MESSAGES = 16;
/** What all handles together aim to have in flight. Servers queue 10,000 or more by default. */
const SHARED_MESSAGES = 4096;
/** Makes the largest window 4 MiB. */
const BYTES_PER_MESSAGE = 2048;
/** After a pause this long, what the handle has learned of the other writers is out of date. */
const PAUSE_MS = 250;

/** What became of one window. */
export interface Round {
  sent: number;
  /** The sequences of the messages that were stored, in order. */
  sequences: readonly number[];
  /** Whether the window's size kept appends waiting. */
  isFull: boolean;
  /** Whether the server dropped a message because its queue was full. */
  isOverrun: boolean;
}

/**
 * Congestion control: how much one handle may send at once. The server queues messages for each
 * stream, and drops what does not fit. The sequences tell a handle which share of the stream's
 * traffic was its own, and it takes that share of `SHARED_MESSAGES`.
 */
export class SendWindow {
  #messages = FIRST_MESSAGES;
  /** Halves at each overrun, and then grows by one message a round. */
  #ceiling = WINDOW_MESSAGES;
  #lastSequence: number | undefined;
  #lastRoundAt = performance.now();

  /** The limits of the next window, which ends with the message that reaches either. */
  open(): { messages: number; bytes: number } {
    if (performance.now() - this.#lastRoundAt > PAUSE_MS) {
      this.#messages = FIRST_MESSAGES;
      this.#lastSequence = undefined;
    }
    const messages = Math.min(this.#messages, this.#ceiling);
    return { messages, bytes: messages * BYTES_PER_MESSAGE };
  }

  adjust({ sent, sequences, isFull, isOverrun }: Round): void {
    const stored = sequences.length;
    const last = sequences.at(-1);
    let wanted = isFull ? 2 * this.#messages : this.#messages;
    if (stored < sent) wanted = 2 * stored;
    if (last !== undefined && this.#lastSequence !== undefined) {
      const share = stored / Math.max(stored, last - this.#lastSequence);
      wanted = Math.min(wanted, Math.ceil(share * SHARED_MESSAGES));
    }
    this.#messages = Math.max(FEWEST_MESSAGES, Math.min(wanted, WINDOW_MESSAGES));
    this.#ceiling = isOverrun ? Math.ceil(sent / 2) : Math.min(this.#ceiling + 1, WINDOW_MESSAGES);
    this.#lastSequence = last ?? this.#lastSequence;
    this.#lastRoundAt = performance.now();
  }
}
