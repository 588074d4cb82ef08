import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

const MiB = 1024 * 1024;

/** Something that must not grow. */
export interface Gauge {
  name: string;
  /** How much it may rise between the start and the end, and still count as flat. */
  slack: number;
  read(): number;
}

/** From Linux's /proc. Private memory leaves out mapped files, which the kernel can take back. */
export function processGauges(target: { role: string; pid: number | undefined }): Gauge[] {
  const path = (name: string) => `/proc/${target.pid}/${name}`;
  const text = (name: string) => readFileSync(path(name), "utf8");
  const privateMiB = () => Number(/RssAnon:\s*(\d+)/.exec(text("status"))?.[1]) / 1024;
  return [
    { name: "private MiB", slack: 8, read: privateMiB },
    { name: "descriptors", slack: 10, read: () => readdirSync(path("fd")).length },
    { name: "mappings", slack: 40, read: () => text("maps").split("\n").length - 1 },
  ].map((gauge) => ({ ...gauge, name: `${target.role}: ${gauge.name}` }));
}

export function diskGauges(dir: string): Gauge[] {
  const blocksOf = (name: string) =>
    statSync(join(dir, name), { throwIfNoEntry: false })?.blocks ?? 0;
  const usedMiB = () =>
    (readdirSync(dir).reduce((sum, name) => sum + blocksOf(name), 0) * 512) / MiB;
  return [
    { name: "disk: MiB", slack: 0.5, read: usedMiB },
    { name: "disk: files", slack: 10, read: () => readdirSync(dir).length },
  ];
}

/** What a plain log keeps in its directory. */
const LOG_FILE =
  /^(\d{20}(\.g\d+)?\.(store|index)|.*\.keys|log\.(manifest|lock|compaction|(manifest|segment)\.next)|consumers)$/;

/** Sockets, and whatever else sharing adds to a log's directory. */
export function litterIn(dir: string): string[] {
  return readdirSync(dir).filter((name) => !LOG_FILE.test(name));
}

export function litterGauge(dir: string): Gauge {
  return { name: "disk: litter", slack: 1, read: () => litterIn(dir).length };
}

export interface Trend {
  early: number;
  late: number;
  peak: number;
  isFlat: boolean;
}

/** Compares the first third of the samples with the last. Medians see through a collector's sawtooth. */
export function trendOf(samples: readonly number[], slack: number): Trend {
  const third = Math.ceil(samples.length / 3);
  const [early, late] = [median(samples.slice(0, third)), median(samples.slice(-third))];
  const peak = samples.reduce((a, b) => Math.max(a, b), 0);
  return { early, late, peak, isFlat: late <= early + slack };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}
