import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import type { Metric, Sample } from "../model.js";

export const DELAY_METRICS: [Metric, ...Metric[]] = [
  { key: "p99", label: "p99", unit: "ms" },
  { key: "p50", label: "p50", unit: "ms" },
  { key: "max", label: "Longest", unit: "ms" },
];

/** The time between the ticks of a 1 ms timer while `work` runs. */
export async function loopDelay(work: () => Promise<unknown>): Promise<Sample> {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  // The monitor records a stall only between two of its ticks.
  await sleep(3);
  await work();
  await sleep(3);
  delays.disable();
  return {
    p50: delays.percentile(50) / 1e6,
    p99: delays.percentile(99) / 1e6,
    max: delays.max / 1e6,
  };
}
