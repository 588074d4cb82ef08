export interface Summary {
  median: number;
  min: number;
  max: number;
  /** Half the range, as a fraction of the median. */
  spread: number;
  /** In the order they were taken. */
  samples: number[];
}

/** `undefined` if there are no samples. */
export function summarize(samples: number[]): Summary | undefined {
  const sorted = samples.toSorted((a, b) => a - b);
  const [min] = sorted;
  if (min === undefined) return undefined;
  const at = (index: number) => sorted[index] as number;
  const last = sorted.length - 1;
  const median = (at(Math.floor(last / 2)) + at(Math.ceil(last / 2))) / 2;
  const max = at(last);
  return { median, min, max, spread: median === 0 ? 0 : (max - min) / 2 / median, samples };
}

/** The smallest value that at least `rank` percent of `sorted`, which is not empty, do not exceed. */
export function percentile(sorted: ArrayLike<number>, rank: number): number {
  // 99.9% of 1,000 comes out a hair over 999 in binary.
  const count = Math.ceil((sorted.length * rank) / 100 - 1e-9);
  return sorted[Math.max(1, count) - 1] as number;
}
