import { LogError } from "@log/errors";
import type { Producer } from "@log/segment";
import { describe } from "../arguments/checks.js";
import type { ProducerRow, ProducerSnapshot } from "./snapshot.js";

/** A log remembers the producers that appended last, up to so many. */
const MAX_PRODUCERS = 10_000;
/** It answers a repeat of one of a producer's last calls, or of the last calls of them all. */
const CALLS_OF_EACH = 8;
const CALLS_OF_ALL = 16_384;

/** Consecutive calls of one producer, up to its last. */
interface History {
  firstSequence: number;
  /** Never empty. */
  offsets: number[];
}

/**
 * What is known of each producer, waiting appends included. Those may yet be taken back, so only
 * calls that are on disk count towards forgetting others.
 */
export class ProducerTable {
  /** How many calls it knows. */
  count = 0;
  readonly #histories = new Map<string, History>();
  #lastOffset = -1;

  constructor(rows: readonly ProducerRow[] = []) {
    for (const [id, firstSequence, offsets] of rows) {
      this.#histories.set(id, { firstSequence, offsets: [...offsets] });
      this.#lastOffset = Math.max(this.#lastOffset, offsets.at(-1) ?? 0);
      this.count += offsets.length;
    }
  }

  /** The first call's offset for a repeat, `undefined` for the producer's next call, else why not. */
  judge({ id, sequence }: Producer): number | LogError | undefined {
    const { firstSequence = 0, offsets } = this.#histories.get(id) ?? {};
    const next = firstSequence + (offsets?.length ?? 0);
    if (sequence === next) return undefined;
    const offset = offsets?.[sequence - firstSequence];
    if (offset !== undefined) return offset;
    const problem =
      offsets === undefined
        ? "The log does not know it, or no longer, so its next is 0"
        : sequence > next
          ? `That skips ahead: its next is ${next}`
          : `That was stored, too long ago to tell its offset. Its next is ${next}`;
    const message = `The producer ${describe(id)} sent sequence ${sequence}. ${problem}.`;
    return new LogError("LOG_CONFLICT", message);
  }

  /** Whether `id` is unknown, and so many have come since `offset` that they could have displaced it. */
  mayHaveForgotten(id: string, offset: number): boolean {
    if (this.#histories.size < MAX_PRODUCERS || this.#histories.has(id)) return false;
    let laterCount = 0;
    for (const { offsets } of this.#histories.values()) {
      if ((offsets.at(-1) as number) >= offset) laterCount++;
    }
    return laterCount >= MAX_PRODUCERS;
  }

  add({ id, sequence }: Producer, offset: number): void {
    const history = this.#histories.get(id);
    this.#lastOffset = offset;
    this.count++;
    if (history !== undefined && sequence === history.firstSequence + history.offsets.length) {
      history.offsets.push(offset);
    } else {
      // It is new, had been forgotten, or a repair has lost the calls in between.
      this.count -= history?.offsets.length ?? 0;
      this.#histories.set(id, { firstSequence: sequence, offsets: [offset] });
    }
  }

  /** Forgets the calls from `offset` on, as if they had not been made. */
  rewind(offset: number): void {
    if (offset > this.#lastOffset) return;
    this.#lastOffset = offset - 1;
    for (const [id, { offsets }] of this.#histories) {
      const keptCount = countBelow(offsets, offset);
      this.count -= offsets.length - keptCount;
      offsets.length = keptCount;
      if (keptCount === 0) this.#histories.delete(id);
    }
  }

  /** Forgets what the limits allow, given the calls below `durableOffset`. */
  prune(durableOffset: number): void {
    const calls: number[] = [];
    const lastCalls: number[] = [];
    for (const { offsets } of this.#histories.values()) {
      const durableCount = countBelow(offsets, durableOffset);
      for (let at = 0; at < durableCount; at++) calls.push(offsets[at] as number);
      if (durableCount > 0) lastCalls.push(offsets[durableCount - 1] as number);
    }
    const oldestCall = leastOfLast(calls, CALLS_OF_ALL);
    const oldestLastCall = leastOfLast(lastCalls, MAX_PRODUCERS);
    for (const [id, history] of this.#histories) {
      const { offsets } = history;
      const isForgotten = (offsets.at(-1) as number) < oldestLastCall;
      const spareCount = countBelow(offsets, durableOffset) - CALLS_OF_EACH;
      const oldCount = Math.max(0, Math.min(spareCount, countBelow(offsets, oldestCall)));
      this.count -= isForgotten ? offsets.length : oldCount;
      if (isForgotten) this.#histories.delete(id);
      if (isForgotten || oldCount === 0) continue;
      history.offsets = offsets.slice(oldCount);
      history.firstSequence += oldCount;
    }
  }

  snapshot(durableOffset: number): ProducerSnapshot {
    this.prune(durableOffset);
    const rows: ProducerRow[] = [];
    for (const [id, { firstSequence, offsets }] of this.#histories) {
      const durable = offsets.slice(0, countBelow(offsets, durableOffset));
      if (durable.length > 0) rows.push([id, firstSequence, durable]);
    }
    return { offset: durableOffset, rows };
  }
}

function countBelow(ascending: readonly number[], offset: number): number {
  return ascending.findLastIndex((one) => one < offset) + 1;
}

/** The least of the `count` greatest. */
function leastOfLast(offsets: number[], count: number): number {
  return offsets.length <= count ? 0 : (Float64Array.from(offsets).sort().at(-count) as number);
}
