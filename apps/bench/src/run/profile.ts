import { readFileSync, writeFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { basename } from "node:path";

const SAMPLING_INTERVAL_MICROSECONDS = 200;
const SHOWN_FUNCTIONS = 20;

/** Writes a CPU profile of `work` to `path`, for Chrome's DevTools or speedscope. */
export async function profiled<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.setSamplingInterval", { interval: SAMPLING_INTERVAL_MICROSECONDS });
  await session.post("Profiler.start");
  const result = await work();
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();
  writeFileSync(path, JSON.stringify(profile));
  return result;
}

/** The functions in which most samples fell, not counting what they called. */
export function hottest(path: string): string {
  const { nodes }: Profiler.Profile = JSON.parse(readFileSync(path, "utf8"));
  const hits = new Map<string, number>();
  let total = 0;
  for (const { callFrame, hitCount = 0 } of nodes) {
    const { functionName, url, lineNumber } = callFrame;
    const file = url.match(/[^/]+\/dist\/.+$/)?.[0] ?? basename(url);
    const name = `${functionName || "(anonymous)"}${url && `  ${file}:${lineNumber + 1}`}`;
    hits.set(name, (hits.get(name) ?? 0) + hitCount);
    total += hitCount;
  }
  return [...hits]
    .filter(([, count]) => count > 0)
    .sort(([, a], [, b]) => b - a)
    .slice(0, SHOWN_FUNCTIONS)
    .map(([name, count]) => `${((100 * count) / total).toFixed(1).padStart(6)}%  ${name}`)
    .join("\n");
}
