import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { type Gauge, type Trend, trendOf } from "./gauges.js";

export const SAMPLE_EVERY_MS = 250;
const PATIENCE_MS = 120_000;

/** The waits of a run. Each throws the signal's reason as soon as the run is stopped. */
export class Watch {
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  async wait(ms: number): Promise<void> {
    const signal = this.#signal;
    await sleep(Math.max(0, ms), undefined, { signal }).catch(() => signal.throwIfAborted());
  }

  async until(isDone: () => boolean, complaint: string): Promise<void> {
    const endMs = performance.now() + PATIENCE_MS;
    while (!isDone()) {
      assert(performance.now() < endMs, complaint);
      await this.wait(SAMPLE_EVERY_MS);
    }
  }

  /** Resolves to the trend of each gauge, by name. */
  async sample(gauges: Gauge[], durationMs: number): Promise<Map<string, Trend>> {
    const series = gauges.map((gauge) => ({ ...gauge, samples: [] as number[] }));
    for (const endMs = performance.now() + durationMs; performance.now() < endMs; ) {
      for (const { read, samples } of series) samples.push(read());
      await this.wait(SAMPLE_EVERY_MS);
    }
    return new Map(series.map(({ name, samples, slack }) => [name, trendOf(samples, slack)]));
  }
}
