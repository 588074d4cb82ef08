import assert from "node:assert/strict";
import type { Log } from "@log/log";
import { COUNTERS, callAt, type Label, labelOf } from "./calls.js";

/** All that a log has held, as read by a handle that keeps ahead of the trims. */
export class History {
  /** By offset. It lacks the increments that were compacted away before they were read. */
  readonly labels: (Label | undefined)[] = [];
  readonly #seed: number;
  /** The offset of each counter's newest record. */
  readonly #newest: number[] = Array(COUNTERS).fill(0);

  constructor(seed: number) {
    this.#seed = seed;
  }

  /** A trim up to here takes no record that has not been read, and no counter's newest. */
  get trimLimit(): number {
    return Math.min(...this.#newest);
  }

  async catchUp(log: Log): Promise<void> {
    const to = log.nextOffset;
    for await (const batch of log.batches({ from: this.labels.length, to })) {
      for (const record of batch) {
        const label = labelOf(this.#seed, record);
        this.labels[record.offset] = label;
        const { counter } = callAt(this.#seed, label);
        if (counter !== undefined) this.#newest[counter] = record.offset;
      }
    }
    this.labels.length = to;
  }

  /** What was read earlier must still be there, unless it was trimmed or has been superseded. */
  async compareWith(log: Log): Promise<void> {
    assert.equal(log.nextOffset, this.labels.length, "The log ends elsewhere for a new writer.");
    const kept = new Set<number>();
    for await (const record of log.records()) {
      const { offset } = record;
      assert.deepEqual(labelOf(this.#seed, record), this.labels[offset], `${offset} has changed.`);
      kept.add(offset);
    }
    for (let offset = log.firstOffset; offset < log.nextOffset; offset++) {
      const label = this.labels[offset];
      if (label === undefined || kept.has(offset)) continue;
      const isSuperseded = label.count > 0 && !this.#newest.includes(offset);
      assert(isSuperseded, `The record at ${offset} was read once, and is now lost.`);
    }
  }
}
