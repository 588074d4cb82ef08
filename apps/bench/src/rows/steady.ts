import type { Durability } from "@log/log";
import type { Case, Condition, Metric, Row, Target } from "../model.js";
import {
  APPENDS_PER_TIMING,
  awaitingBatches,
  awaitingWriters,
  type Producer,
  runningAhead,
} from "../work/producers.js";
import { BATCH_LENGTH } from "../work/records.js";
import { P50, P99, P999 } from "./percentiles.js";
import { describeBytes, inWords, MiB, type Sizes } from "./sizes.js";
import { RETAINED_SEGMENTS, steadySample } from "./steady-case.js";

const WRITERS = 256;
const MAX_OUTSTANDING = 10_000;
const MIN_ROLLS = 10;
const ADDED_SYNC_MS = [0, 1, 5] as const;

interface Workload {
  id: string;
  title: string;
  durability: Durability;
  produce: Producer;
  /** By the milliseconds added to each fsync. Each is meant for five rolls a second or more. */
  segmentMebibytes: Record<(typeof ADDED_SYNC_MS)[number], number>;
  recordsPerSync?: number;
  /** What the row's method says besides. */
  details: string;
}

const SAMPLED = `The latency is that of one append in ${APPENDS_PER_TIMING}.`;

const WORKLOADS: Workload[] = [
  {
    id: "writers",
    title: `${WRITERS} writers`,
    durability: "fsync",
    produce: awaitingWriters(WRITERS),
    segmentMebibytes: { 0: 3, 1: 1.5, 5: 0.75 },
    recordsPerSync: WRITERS,
    details: `${SAMPLED} A full group is ${WRITERS} records for each mean fsync, real plus added, of the same run; the share is the whole run's rate over that.`,
  },
  {
    id: "flush",
    title: "one writer",
    durability: "flush",
    produce: awaitingWriters(1),
    segmentMebibytes: { 0: 2, 1: 2, 5: 2 },
    details: SAMPLED,
  },
  {
    id: "batch",
    title: `batches of ${inWords(BATCH_LENGTH)}`,
    durability: "flush",
    produce: awaitingBatches,
    segmentMebibytes: { 0: 16, 1: 16, 5: 16 },
    details: "The latency is that of a batch.",
  },
  {
    id: "buffer",
    title: "one writer",
    durability: "buffer",
    produce: awaitingWriters(1),
    segmentMebibytes: { 0: 8, 1: 8, 5: 8 },
    details: SAMPLED,
  },
  {
    id: "unawaited",
    title: "appends not awaited",
    durability: "fsync",
    produce: runningAhead(MAX_OUTSTANDING),
    segmentMebibytes: { 0: 6, 1: 6, 5: 4 },
    details: `The producer awaits its latest append whenever more than ${inWords(MAX_OUTSTANDING)} are outstanding. ${SAMPLED}`,
  },
];

const METRICS: Row["metrics"] = [
  { key: "first", label: "First second", unit: "records/s" },
  { key: "last", label: "Last second", unit: "records/s" },
  { key: "ratio", label: "Last to first", unit: "ratio" },
  { key: "rolls", label: "Rolls", unit: "count" },
  P50,
  P99,
  P999,
  { key: "waiting", label: "Left waiting", unit: "count" },
];

const GROUP_METRICS: Metric[] = [
  { key: "meanSyncMs", label: "Mean fsync", unit: "ms" },
  { key: "share", label: "Share of a full group", unit: "ratio" },
];

const CONDITIONS: Condition[] = [
  { metric: "rolls", bound: "at least", value: MIN_ROLLS, otherwise: `under ${MIN_ROLLS} rolls` },
  { metric: "waiting", bound: "at most", value: 0, otherwise: "appends left waiting" },
];

function diskName(syncMs: number): string {
  return syncMs === 0 ? "real disk" : `fsync +${syncMs} ms`;
}

function target(syncMs: number, metric: string, value: number): Target {
  return { of: diskName(syncMs), metric, bound: "at least", value, provided: CONDITIONS };
}

function steadyRow(workload: Workload, sizes: Sizes): Row {
  const { durability, produce, recordsPerSync } = workload;
  const span = { windowMs: sizes.of(1000), minWindows: 3, maxWindows: 5, minRolls: MIN_ROLLS };
  const cases = ADDED_SYNC_MS.map((syncMs): Case => {
    const segmentBytes = sizes.of(workload.segmentMebibytes[syncMs] * MiB);
    const work = { durability, produce, recordsPerSync, segmentBytes, syncMs, span };
    return {
      name: diskName(syncMs),
      subject: "log",
      note: `segments of ${describeBytes(segmentBytes)}`,
      run: (context) => steadySample(context, work),
    };
  });
  const hasGroups = recordsPerSync !== undefined;
  const seconds = (windows: number) => `${(windows * span.windowMs) / 1000} s`;
  return {
    id: `steady-${workload.id}`,
    title: `Steady state, ${workload.title}, "${durability}"`,
    method:
      `Appends flat out for ${seconds(span.minWindows)}, or up to ${seconds(span.maxWindows)} to ` +
      `cross ${MIN_ROLLS} rolls, while retention keeps ${RETAINED_SEGMENTS} segments' worth. The ` +
      `rates are records a second, over the first and the last ${seconds(1)}. ${workload.details}`,
    metrics: hasGroups ? [...METRICS, ...GROUP_METRICS] : METRICS,
    cases,
    targets: [
      ...ADDED_SYNC_MS.map((syncMs) => target(syncMs, "ratio", 0.8)),
      ...ADDED_SYNC_MS.filter((syncMs) => hasGroups && syncMs > 0).map((syncMs) =>
        target(syncMs, "share", 0.7),
      ),
    ],
  };
}

export function steadyRows(sizes: Sizes): Row[] {
  return WORKLOADS.map((workload) => steadyRow(workload, sizes));
}
