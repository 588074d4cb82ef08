import { LogError } from "@log/errors";
import { measure, type NewRecord } from "@log/segment";
import { Queue } from "../support/queue.js";
import {
  assignOffsets,
  type Batch,
  byteLengthOf,
  conflictOf,
  countOf,
  firstOffsetOf,
  heldByRecord,
  heldBytesOf,
  lengthOf,
} from "./batch.js";

/** About what a waiting call takes on the heap: its promise, and its places in the queues. */
const CALL_OVERHEAD_BYTES = 384;
/** A unit of a string's length takes at most this much as UTF-8. */
const MAX_BYTES_PER_UNIT = 3;

/** The offsets that a call gets, unless there is a `refusal`: `LOG_BUSY` or `LOG_CONFLICT`. */
export interface Ticket {
  firstOffset: number;
  endOffset: number;
  /** What it counts for in `pendingBytes`, unless its encoded size turns out to be more. */
  costBytes: number;
  refusal: LogError | undefined;
}

interface Waiter {
  firstOffset: number;
  endOffset: number;
  costBytes: number;
  resolve(firstOffset: number): void;
  reject(error: unknown): void;
}

/** Lets appends in or turns them away, and keeps those that it let in until they are settled. */
export class Admission {
  /** One past the last record that was let in. */
  endOffset: number;
  /** What the waiting appends hold. */
  pendingBytes = 0;
  readonly #maxPendingBytes: number;
  readonly #waiters = new Queue<Waiter>();

  constructor(endOffset: number, maxPendingBytes: number) {
    this.endOffset = endOffset;
    this.#maxPendingBytes = maxPendingBytes;
  }

  /** Numbers the records of `batch`, and changes nothing here. Throws if it is not valid. */
  examine(batch: Batch, expectedOffset: unknown): Ticket {
    const endOffset = assignOffsets(batch, this.endOffset);
    const firstOffset = firstOffsetOf(batch) ?? endOffset;
    const count = countOf(batch);
    const costBytes = count === 0 ? 0 : this.#costOf(batch);
    const refusal =
      count === 0 || this.hasRoomFor(costBytes)
        ? conflictOf(firstOffset, this.endOffset, expectedOffset)
        : this.#busy(batch, costBytes);
    return { firstOffset, endOffset, costBytes, refusal };
  }

  /** An append that would be the only one always has room, or a large one could never be made. */
  hasRoomFor(costBytes: number): boolean {
    return this.pendingBytes === 0 || this.pendingBytes + costBytes <= this.#maxPendingBytes;
  }

  /** Resolves to `firstOffset` once everything below `endOffset` is acknowledged. */
  wait(firstOffset: number, endOffset: number, costBytes: number): Promise<number> {
    this.pendingBytes += costBytes;
    return new Promise((resolve, reject) => {
      this.#waiters.push({ firstOffset, endOffset, costBytes, resolve, reject });
    });
  }

  acknowledgeUpTo(offset: number): void {
    const waiters = this.#waiters;
    for (let first = waiters.first; first && first.endOffset <= offset; first = waiters.first) {
      waiters.dropFirst();
      this.pendingBytes -= first.costBytes;
      first.resolve(first.firstOffset);
    }
  }

  /** Rejects the appends past `offset`, which is then the next to be given out. */
  rejectBeyond(offset: number, error: unknown): void {
    this.endOffset = offset;
    const waiters = this.#waiters;
    for (let last = waiters.last; last && last.endOffset > offset; last = waiters.last) {
      waiters.dropLast();
      this.pendingBytes -= last.costBytes;
      last.reject(error);
    }
  }

  /** Measuring strings is slow, so far from the limit their lengths serve until they are encoded. */
  #costOf(batch: Batch): number {
    const leastBytes = CALL_OVERHEAD_BYTES + heldBytesOf(batch, lengthOf);
    if (this.hasRoomFor(MAX_BYTES_PER_UNIT * leastBytes)) return leastBytes;
    return costOfCopy(batch);
  }

  #busy(batch: Batch, costBytes: number): LogError {
    // This throws for a batch that is too large at any time, which waiting would not help.
    measure(batch, 0);
    return busy(this.pendingBytes, costBytes, this.#maxPendingBytes);
  }
}

export function busy(pendingBytes: number, costBytes: number, maxBytes: number): LogError {
  return new LogError(
    "LOG_BUSY",
    `${pendingBytes} bytes of appends are waiting, and ${costBytes} more would pass maxPendingBytes (${maxBytes}). Await an earlier append, then try again.`,
  );
}

export function costOfCopy(batch: Batch): number {
  return CALL_OVERHEAD_BYTES + heldBytesOf(batch, byteLengthOf);
}

export function costOfOne(record: NewRecord): number {
  return CALL_OVERHEAD_BYTES + heldByRecord(record, byteLengthOf);
}
