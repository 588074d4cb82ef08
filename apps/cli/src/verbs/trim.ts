import type { LogStats, SegmentStats } from "@log/log";
import type { Command } from "commander";
import type { Context } from "../context.js";
import { EXIT, Failure, ifInterrupted } from "../failure.js";
import { openIndexedReader } from "../open.js";
import { jsonReport, type ReportFlags, verb } from "../options.js";
import { formatBytes, formatOffsets, quote } from "../output/format.js";
import { parseBytes, parseInteger, parseTimeMs } from "../quantities.js";
import { openExistingWriter } from "../write/open-writer.js";
import { soleWriter, type WritableLog } from "../write/writer.js";

interface TrimFlags extends ReportFlags {
  before?: number;
  olderThan?: number;
  maxSize?: number;
  keepUnconsumed?: boolean;
  dryRun?: boolean;
}

interface TrimReport {
  previousFirstOffset: number;
  firstOffset: number;
  nextOffset: number;
  freedBytes: number;
  /** Those that lose records which they have not read. */
  overtakenConsumers: string[];
}

export function addTrim(program: Command, context: Context): void {
  verb(program, "trim", "delete old records by offset, age or size", [
    "logctl trim events --before 1000",
    "logctl trim events --older-than 7d --max-size 10GiB --dry-run",
  ])
    .description(
      "Delete records from the start of the log, as far as any of the limits says. Stop the writer first, unless the log is shared.",
    )
    .option("--before <offset>", "make this the first offset", parseInteger)
    .option("--older-than <time>", "an age such as 7d, or an ISO date", parseTimeMs)
    .option("--max-size <size>", "delete whole segments, never the last, to fit", parseBytes)
    .option("--keep-unconsumed", "keep what some consumer has yet to read")
    .option("--dry-run", "only say what would be deleted")
    .addOption(jsonReport())
    .action((dir, flags) => trim(dir, flags, context));
}

async function trim(dir: string, flags: TrimFlags, context: Context): Promise<void> {
  if ((flags.before ?? flags.olderThan ?? flags.maxSize) === undefined) {
    throw new Failure("Say how far to trim: --before, --older-than or --max-size.", EXIT.usage);
  }
  await using writer = flags.dryRun
    ? soleWriter(await openIndexedReader(dir))
    : await openExistingWriter(dir, context);
  const { report, stats } = await writer.use((log) => planAndTrim(log, flags, context));
  await writer.close();
  await context.stdout.report(flags, report, describe(report, stats, flags));
}

async function planAndTrim(log: WritableLog, flags: TrimFlags, context: Context) {
  const stats = await log.stats();
  const plan = async () => {
    const firstOffset = await newFirstOffset(log, stats, flags);
    context.signal.throwIfAborted();
    return reportOn(stats, firstOffset);
  };
  const report = await ifInterrupted(plan(), () => "Nothing was trimmed.");
  if (!flags.dryRun) await log.truncateBefore(report.firstOffset);
  return { report, stats };
}

async function newFirstOffset(
  log: WritableLog,
  stats: LogStats,
  flags: TrimFlags,
): Promise<number> {
  const { before = 0, olderThan, maxSize } = flags;
  if (before > stats.nextOffset) {
    throw new Failure(
      `Offset ${before} has not been written: the log's next is ${stats.nextOffset}.`,
    );
  }
  const wanted = Math.max(
    before,
    olderThan === undefined ? 0 : await log.offsetAt(olderThan),
    maxSize === undefined ? 0 : offsetToFit(stats, maxSize),
  );
  const holders = flags.keepUnconsumed ? stats.consumers : [];
  const allowed = holders.reduce((least, { position }) => Math.min(least, position), wanted);
  return Math.max(stats.firstOffset, allowed);
}

/** Index bytes are known only in sum, and are shared out by the number of records. */
function withIndexBytes({ segments, indexBytes }: LogStats): SegmentStats[] {
  const recordCount = segments.reduce((sum, segment) => sum + segment.recordCount, 0);
  return segments.map((segment) => ({
    ...segment,
    sizeBytes: segment.sizeBytes + (indexBytes * segment.recordCount) / (recordCount || 1),
  }));
}

function offsetToFit(stats: LogStats, maxBytes: number): number {
  let remainingBytes = stats.sizeBytes + stats.indexBytes;
  let offset = 0;
  // A compaction leaves an empty segment at the end, which must not count as the last.
  const last = stats.segments.findLastIndex(({ recordCount }) => recordCount > 0);
  for (const segment of withIndexBytes(stats).slice(0, Math.max(0, last))) {
    if (remainingBytes <= maxBytes) break;
    remainingBytes -= segment.sizeBytes;
    offset = segment.nextOffset;
  }
  return offset;
}

/** Of the stores and indexes that a trim to `firstOffset` leaves. */
function bytesFrom(stats: LogStats, firstOffset: number): number {
  return withIndexBytes(stats)
    .filter(({ baseOffset, nextOffset }) => baseOffset === nextOffset || nextOffset > firstOffset)
    .reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
}

function reportOn(stats: LogStats, firstOffset: number): TrimReport {
  const deleted = stats.segments.filter(
    ({ baseOffset, nextOffset }) => baseOffset < nextOffset && nextOffset <= firstOffset,
  );
  const overtaken = stats.consumers.filter(
    ({ position }) => Math.max(position, stats.firstOffset) < firstOffset,
  );
  return {
    previousFirstOffset: stats.firstOffset,
    firstOffset,
    nextOffset: stats.nextOffset,
    freedBytes: deleted.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0),
    overtakenConsumers: overtaken.map(({ name }) => name),
  };
}

function describe(report: TrimReport, stats: LogStats, flags: TrimFlags): string[] {
  const { previousFirstOffset, firstOffset, freedBytes } = report;
  const offsets = formatOffsets(previousFirstOffset, firstOffset);
  const lines = [
    firstOffset === previousFirstOffset
      ? "Nothing to trim."
      : `${flags.dryRun ? "Would trim" : "Trimmed"} ${offsets}, freeing ${formatBytes(freedBytes)}.`,
    ...report.overtakenConsumers.map(
      (name) => `The consumer ${quote(name)} had not read them all.`,
    ),
  ];
  const slowest = stats.consumers.find(({ position }) => position <= firstOffset);
  if (flags.keepUnconsumed && slowest !== undefined && firstOffset < stats.nextOffset) {
    lines.push(`The consumer ${quote(slowest.name)} has yet to read offset ${firstOffset}.`);
  }
  if (flags.maxSize !== undefined && bytesFrom(stats, firstOffset) > flags.maxSize) {
    const kept = flags.keepUnconsumed
      ? "the last segment, and what is unread,"
      : "the last segment";
    lines.push(`That leaves more than --max-size, which keeps ${kept} whole.`);
  }
  return lines;
}
