// Whether the log has slowed down, as opposed to the machine.
import { median } from "./gauges.js";
import type { Options } from "./options.js";

/** How much of its early throughput the writer must still have late in the run. */
const MIN_KEPT = 0.5;
/** A healthy writer trails the reference too, since it rolls, compacts and is being followed. */
const MIN_SHARE_AT_FSYNC = 0.1;

/** One of the writer's sprints, and the reference's just after it, in records a second. */
export interface RateSample {
  atMs: number;
  rate: number;
  reference: number;
}

/** Medians, which are NaN if no sprint ended in the period. */
export interface Period {
  fromMs: number;
  toMs: number;
  rate: number;
  reference: number;
  /** The writer's rate over the reference's. */
  share: number;
}

function periodOf(samples: readonly RateSample[], fromMs: number, toMs: number): Period {
  const within = samples.filter(({ atMs }) => atMs >= fromMs && atMs < toMs);
  return {
    fromMs,
    toMs,
    rate: median(within.map(({ rate }) => rate)),
    reference: median(within.map(({ reference }) => reference)),
    share: median(within.map(({ rate, reference }) => rate / reference)),
  };
}

export function periodsOf(
  samples: readonly RateSample[],
  durationMs: number,
  count: number,
): Period[] {
  const lengthMs = durationMs / count;
  return Array.from({ length: count }, (_, at) =>
    periodOf(samples, at * lengthMs, (at + 1) * lengthMs),
  );
}

/** Says how throughput has decayed, if it has. */
export function decayOf(
  samples: readonly RateSample[],
  durationMs: number,
  durability: Options["durability"],
): string | undefined {
  const early = periodOf(samples, 0, durationMs / 3);
  const late = periodOf(samples, (2 * durationMs) / 3, durationMs);
  if (Number.isNaN(early.rate + late.rate)) return "No sprint ended for a third of the time.";
  // The rate alone falls when the machine gets busy, and the share alone when the reference gains.
  if (late.rate < MIN_KEPT * early.rate && late.share < MIN_KEPT * early.share) {
    return `Throughput fell from ${early.share.toFixed(2)} of a new log's to ${late.share.toFixed(2)}.`;
  }
  // A log that collapses at its first roll is as slow early as late. At "flush" there is no such
  // floor, because the writer's rolls wait for the disk and the reference never does.
  const { share } = periodOf(samples, 0, durationMs);
  if (durability === "fsync" && share < MIN_SHARE_AT_FSYNC) {
    return `Throughput is down to ${share.toFixed(2)} of a new log's.`;
  }
  return undefined;
}
