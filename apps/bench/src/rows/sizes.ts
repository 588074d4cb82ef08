import type { Amount } from "../work/loops.js";
import { SMALL_BYTES } from "../work/records.js";
import type { Contents } from "./cases.js";

export const KiB = 1024;
export const MiB = 1024 * KiB;

const LIMIT_MS = 700;

/** The amounts of work in a run: those that the rows name, times a factor. */
export class Sizes {
  readonly factor: number;

  constructor(factor: number) {
    this.factor = factor;
  }

  of(fullSize: number): number {
    return Math.round(fullSize * this.factor);
  }

  amount(fullCount: number): Amount {
    return { count: this.of(fullCount), limitMs: this.of(LIMIT_MS) };
  }

  /** What the rows that read small records share. */
  get contents(): Contents {
    return { count: this.of(1_000_000), recordBytes: SMALL_BYTES };
  }
}

export function inWords(count: number): string {
  return count.toLocaleString("en-US");
}

export function describeAmount({ count, limitMs }: Amount): string {
  return `${inWords(count)} records, or as many as ${inWords(limitMs)} ms allow`;
}

export function describeBytes(sizeBytes: number): string {
  return sizeBytes < MiB
    ? `${Math.round(sizeBytes / KiB)} KiB`
    : `${+(sizeBytes / MiB).toFixed(1)} MiB`;
}
