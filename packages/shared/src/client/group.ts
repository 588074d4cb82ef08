import type { Call } from "@log/log/backend";
import type { Bytes } from "@log/segment";
import { NO_OFFSET } from "../wire/call-format.js";
import { CallWriter } from "../wire/call-writer.js";
import { MAX_CALLS } from "../wire/limits.js";

/** About what a waiting call takes on the heap, as a plain log counts it. */
export const CALL_OVERHEAD_BYTES = 384;
export const GROUP_OVERHEAD_BYTES = 1024;
/** A log is sure to answer a repeat of so many of a producer's last calls. */
const MAX_CALLS_OF_PRODUCER = 8;

/**
 * | Kind        | Its calls                                            | Safe to resend through  |
 * | ----------- | ---------------------------------------------------- | ----------------------- |
 * | plain       | expect nothing                                       | the handle's producer   |
 * | conditional | may expect things of keys that it has not written    | the handle's producer   |
 * | alone       | one, which names an offset                           | the handle's producer   |
 * | separate    | are empty, or have producers of their own            | those                   |
 */
type Kind = "plain" | "conditional" | "alone" | "separate";

export interface Waiter {
  readonly recordCount: number;
  readonly sizeBytes: number;
  resolve(offset: number | Promise<number>): void;
  reject(error: unknown): void;
}

/** Calls that travel to the holder in one request. */
export class Group {
  readonly kind: Kind;
  /** In the order of the calls in `body`. */
  waiters: Waiter[] = [];
  /** Set while a holder may have stored it: an offset that the log had reached before that. */
  sentSince: number | undefined;
  isSealed = false;
  /** The group behind it in the queue. */
  next: Group | undefined;
  /** Resolves when it has no waiter left. */
  readonly settled: Promise<void>;
  #onSettled!: () => void;
  #writer: CallWriter;
  /** The keys that a conditional group writes, or the producers of a separate one, with their counts. */
  readonly #seen = new Map<string, number>();

  constructor(first: Call, likelyBytes: number) {
    this.#writer = new CallWriter(likelyBytes);
    this.kind = kindOf(first);
    this.settled = new Promise((resolve) => {
      this.#onSettled = resolve;
    });
  }

  get body(): Buffer {
    return this.#writer.body;
  }

  get costBytes(): number {
    const { length } = this.waiters;
    return length && GROUP_OVERHEAD_BYTES + this.#writer.length + length * CALL_OVERHEAD_BYTES;
  }

  /** Whether `call` would mean the same at the end of this group as after it. */
  canTake(call: Call, sizeBytes: number, maxBytes: number): boolean {
    if (this.isSealed || this.waiters.length === MAX_CALLS) return false;
    if (this.#writer.length + sizeBytes > maxBytes) return false;
    const kind = kindOf(call);
    switch (this.kind) {
      case "plain":
        return kind === "plain";
      case "conditional":
        // Its conditions are all judged against the log before the group.
        return (
          (kind === "plain" || kind === "conditional") &&
          !call.keyConditions.some(({ key }) => this.#seen.has(nameOf(key)))
        );
      case "separate":
        return kind === "separate" && this.#countOf(call.producer?.id) < MAX_CALLS_OF_PRODUCER;
      default:
        return false;
    }
  }

  add(call: Call, sizeBytes: number): Promise<number> {
    const { records, producer } = call;
    this.#writer.write(call, sizeBytes);
    if (producer !== undefined) this.#seen.set(producer.id, this.#countOf(producer.id) + 1);
    if (this.kind === "conditional") {
      for (const { key } of records) if (key !== undefined) this.#seen.set(nameOf(key), 1);
    }
    return new Promise((resolve, reject) => {
      this.waiters.push({ recordCount: records.length, sizeBytes, resolve, reject });
    });
  }

  /** Shows `settle` each waiter, and keeps the calls for which it returns false. */
  settle(settle: (waiter: Waiter, at: number) => boolean): void {
    const { body, waiters } = this;
    this.waiters = [];
    this.#writer = new CallWriter();
    let start = 0;
    waiters.forEach((waiter, at) => {
      start += waiter.sizeBytes;
      if (settle(waiter, at)) return;
      this.waiters.push(waiter);
      this.#writer.copy(body.subarray(start - waiter.sizeBytes, start));
    });
    if (this.waiters.length === 0) this.#onSettled();
  }

  #countOf(producerId: string | undefined): number {
    return producerId === undefined ? 0 : (this.#seen.get(producerId) ?? 0);
  }
}

function kindOf({ records, producer, expectedOffset, keyConditions }: Call): Kind {
  if (producer !== undefined || records.length === 0) return "separate";
  if (expectedOffset !== undefined) return "alone";
  for (const { offset } of records) if (offset !== NO_OFFSET) return "alone";
  return keyConditions.length > 0 ? "conditional" : "plain";
}

/** The same for a key whether it is given as text or as bytes. */
function nameOf(key: Bytes): string {
  return Buffer.from(key).toString("latin1");
}
