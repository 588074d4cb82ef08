import { resolve } from "node:path";
import type { Log, LogStats, SegmentStats } from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { openIndexedReader } from "../open.js";
import { jsonReport, type ReportFlags, verb } from "../options.js";
import { formatBytes, formatCount, formatRange, formatTime, table } from "../output/format.js";
import { segmentMap } from "../output/segment-map.js";
import { consumerTable } from "./consumers.js";

/** A reader cannot tell how the log's writer writes. */
interface StatReport extends Omit<LogStats, "writes"> {
  recordCount: number;
  /** Of the records at the two ends, and `null` in an empty log. */
  firstTimestamp: number | null;
  lastTimestamp: number | null;
}

export function addStat(program: Command, context: Context): void {
  verb(program, "stat", "show segments, sizes, time span and consumer lag", [
    "logctl stat events",
    "logctl stat events --json | jq .nextOffset",
  ])
    .description("Show a map of the segments, with sizes, time span and consumer lag.")
    .addOption(jsonReport())
    .action(async (dir: string, flags: ReportFlags) => {
      await using log = await openIndexedReader(dir);
      const report = await reportOn(log, context.signal);
      await context.stdout.report(flags, report, describe(dir, report, context.stdout.columns));
    });
}

async function reportOn(log: Log, signal: AbortSignal): Promise<StatReport> {
  const { writes: _, ...stats } = await log.stats();
  const segments: SegmentStats[] = [];
  for (const segment of stats.segments) {
    const recordCount = await liveCount(log, segment, stats.firstOffset, signal);
    segments.push({ ...segment, recordCount });
  }
  return {
    ...stats,
    segments,
    recordCount: segments.reduce((sum, { recordCount }) => sum + recordCount, 0),
    firstTimestamp: await timestampAtEnd(log, false),
    lastTimestamp: await timestampAtEnd(log, true),
  };
}

/** A segment's own count includes the records that were trimmed off its start. */
async function liveCount(log: Log, segment: SegmentStats, first: number, signal: AbortSignal) {
  const { baseOffset, nextOffset, recordCount } = segment;
  if (first <= baseOffset) return recordCount;
  if (recordCount === nextOffset - baseOffset) return nextOffset - first;
  let count = 0;
  await log.scan(() => void count++, { to: nextOffset, signal });
  return count;
}

async function timestampAtEnd(log: Log, reverse: boolean): Promise<number | null> {
  for await (const { timestamp } of log.records({ reverse })) return timestamp;
  return null;
}

function describe(dir: string, report: StatReport, columns: number): string[] {
  const { firstOffset, nextOffset, firstTimestamp, lastTimestamp, consumers } = report;
  const span =
    firstTimestamp === null || lastTimestamp === null
      ? "none"
      : `${formatTime(firstTimestamp)} to ${formatTime(lastTimestamp)}`;
  const facts = table("ll", [
    ["Log", resolve(dir)],
    ["Id", report.id],
    ["Records", formatCount(report.recordCount)],
    ["Offsets", `${formatRange(firstOffset, nextOffset)}; the next is ${nextOffset}`],
    ["Time span", span],
    ["Size", `${formatBytes(report.sizeBytes)}, and ${formatBytes(report.indexBytes)} of indexes`],
    ["Segments", formatCount(report.segments.length)],
  ]);
  const lag = consumers.length === 0 ? [] : ["", ...consumerTable(consumers, firstOffset)];
  return [...facts, "", ...segmentMap(report, columns), ...lag];
}
