import type { Metric, Sample } from "../model.js";
import { percentile } from "../report/statistics.js";

export const P50: Metric = { key: "p50", label: "p50", unit: "µs" };
export const P99: Metric = { key: "p99", label: "p99", unit: "µs" };
export const P999: Metric = { key: "p999", label: "p99.9", unit: "µs" };
export const MAX: Metric = { key: "max", label: "Longest", unit: "µs" };

export function percentiles(microseconds: ArrayLike<number>): Sample {
  const sorted = Float64Array.from(microseconds).sort();
  const at = (rank: number) => percentile(sorted, rank);
  return { p50: at(50), p99: at(99), p999: at(99.9), max: at(100) };
}
