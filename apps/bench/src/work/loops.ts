// The timed loops, shared by all subjects.

import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../model.js";
import type { Handle, Pending } from "../subjects/subject.js";
import { checkCount, type Records, randomIndexes } from "./records.js";

/** A loop ends at whichever comes first, so that slow subjects do not take all day. */
export interface Amount {
  count: number;
  limitMs: number;
}

const APPENDS_PER_CLOCK_READ = 32;
const READS_PER_CLOCK_READ = 1000;
const COMPILER_PAUSE_MS = 50;
const READ_BACK_COUNT = 200;

/**
 * A tenth of the work, untimed, on the handle that is then timed; for `limitMs` at most, where each
 * step waits for the disk. After each half, V8's compiler gets a moment to finish what that set off.
 */
export async function warmUp(
  count: number,
  work: (share: Amount, half: number) => Promise<unknown>,
  limitMs = Number.POSITIVE_INFINITY,
) {
  for (const half of [1, 2]) {
    await work({ count: Math.ceil(count / 20), limitMs: limitMs / 2 }, half);
    await sleep(COMPILER_PAUSE_MS);
  }
}

export function all(count: number): Amount {
  return { count, limitMs: Number.POSITIVE_INFINITY };
}

/** Appends the run of records to a handle, and keeps its place between calls. */
export class Appender {
  next: number;
  readonly #handle: Handle;
  readonly #records: Records;

  constructor(handle: Handle, records: Records, next = 0) {
    this.#handle = handle;
    this.#records = records;
    this.next = next;
  }

  one(): Pending {
    return this.#handle.append(this.#records.at(this.next++));
  }

  batch(): Pending {
    const batch = this.#records.batchAt(this.next);
    this.next += this.#records.batchLength;
    return this.#handle.appendBatch(batch);
  }

  async inBatches({ count, limitMs }: Amount): Promise<void> {
    const deadline = performance.now() + limitMs;
    const end = this.next + count;
    while (this.next < end && performance.now() < deadline) {
      const pending = this.batch();
      if (pending !== undefined) await pending;
    }
  }

  /** Each writer waits for its append before it makes the next. */
  async singly({ count, limitMs }: Amount, writers = 1): Promise<void> {
    const deadline = performance.now() + limitMs;
    let end = this.next + count;
    const write = async () => {
      while (this.next < end) {
        const index = this.next++;
        const pending = this.#handle.append(this.#records.at(index));
        // A subject that blocks does not pay for a promise.
        if (pending !== undefined) await pending;
        if (index % APPENDS_PER_CLOCK_READ === 0 && performance.now() > deadline) end = 0;
      }
    };
    await Promise.all(Array.from({ length: writers }, write));
  }

  /** The records a second that `work` appends. */
  async rate(context: Context, work: () => Promise<unknown>): Promise<number> {
    const first = this.next;
    const seconds = await context.time(work);
    return (this.next - first) / seconds;
  }
}

export async function scan(handle: Handle, records: Records, count: number): Promise<void> {
  let index = 0;
  await handle.scan(count, {
    value: (value) => records.check(index++, value),
    within: (bytes, start, end) => records.checkWithin(index++, bytes, start, end),
  });
  checkCount("records in the scan", index, count);
}

/** Resolves to how many of `indexes` it got through. */
export async function readAll(
  handle: Handle,
  records: Records,
  indexes: Uint32Array,
  limitMs = Number.POSITIVE_INFINITY,
  readsPerClockRead = READS_PER_CLOCK_READ,
): Promise<number> {
  const deadline = performance.now() + limitMs;
  let count = 0;
  const visit = (index: number, value: Uint8Array | undefined) => {
    records.check(index, value);
    count++;
  };
  for (let at = 0; at < indexes.length && performance.now() < deadline; at += readsPerClockRead) {
    await handle.read(indexes.subarray(at, at + readsPerClockRead), visit);
  }
  return count;
}

/** Warms up, then resolves to the records a second read at random from the first `total`. */
export async function randomReadRate(
  context: Context,
  handle: Handle,
  records: Records,
  total: number,
  amount: Amount,
): Promise<number> {
  await warmUp(amount.count, ({ count }, half) =>
    readAll(handle, records, randomIndexes(count, 0, total, -half)),
  );
  const indexes = randomIndexes(amount.count, 0, total, 2);
  let count = 0;
  const seconds = await context.time(async () => {
    count = await readAll(handle, records, indexes, amount.limitMs);
  });
  return count / seconds;
}

/** Compares the last record before `to`, and a sample of the others, with what was appended. */
export async function readBack(handle: Handle, records: Records, to: number, from = 0) {
  const indexes = randomIndexes(READ_BACK_COUNT, from, to, 3).fill(to - 1, -1);
  let count = 0;
  await handle.read(indexes, (index, value) => {
    records.checkEveryByte(index, value);
    count++;
  });
  checkCount("records read back", count, indexes.length);
}
