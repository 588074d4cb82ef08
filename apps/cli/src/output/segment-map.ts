import type { ConsumerStats, LogStats, SegmentStats } from "@log/log";
import { formatBytes, formatCount, formatRange, formatTime, table } from "./format.js";

/** With more segments than this, neighbours share a row. */
const MAX_ROWS = 16;
const MIN_BAR_CELLS = 3;
const MAX_BAR_CELLS = 16;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/** The log from oldest to newest: a bar for each segment's size, and under it who is reading it. */
export function segmentMap(
  { segments, consumers, firstOffset }: Omit<LogStats, "writes">,
  columns: number,
) {
  const groups = grouped(segments);
  const largestBytes = Math.max(...groups.map(({ sizeBytes }) => sizeBytes));
  const draw = (barCells: number) =>
    table("lrrrll", [
      ["#", "Offsets", "Records", "Size", "", "Last append"],
      ...groups.map((group) => [
        group.label,
        formatRange(Math.max(firstOffset, group.baseOffset), group.nextOffset),
        formatCount(group.recordCount),
        formatBytes(group.sizeBytes),
        bar((barCells * group.sizeBytes) / largestBytes),
        group.lastWrittenAt === 0 ? "-" : formatTime(group.lastWrittenAt),
      ]),
    ]);
  // The bars get the width that the figures leave.
  const excess = Math.max(columns, ...draw(MAX_BAR_CELLS).map(({ length }) => length)) - columns;
  const [heading = "", ...rows] = draw(Math.max(MIN_BAR_CELLS, MAX_BAR_CELLS - excess));
  const rowOf = ({ position }: ConsumerStats) =>
    Math.max(
      0,
      groups.findLastIndex(({ baseOffset }) => baseOffset <= position),
    );
  const markers = (row: number) =>
    consumers
      .filter((consumer) => rowOf(consumer) === row)
      .map(({ name, position }) => `   └ ${name} is at ${position}`);
  return [heading, ...rows.flatMap((row, at) => [row, ...markers(at)])];
}

function grouped(segments: SegmentStats[]) {
  const size = Math.ceil(segments.length / MAX_ROWS);
  return Array.from({ length: Math.ceil(segments.length / size) }, (_, row) => {
    const start = row * size;
    const members = segments.slice(start, start + size);
    return {
      label: members.length === 1 ? `${start + 1}` : `${start + 1}-${start + members.length}`,
      baseOffset: members[0]?.baseOffset ?? 0,
      nextOffset: members.at(-1)?.nextOffset ?? 0,
      recordCount: members.reduce((sum, { recordCount }) => sum + recordCount, 0),
      sizeBytes: members.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0),
      lastWrittenAt: members.reduce((last, one) => Math.max(last, one.lastWrittenAt), 0),
    };
  });
}

function bar(cells: number): string {
  const eighths = Math.max(1, Math.round(cells * 8));
  return "█".repeat(Math.floor(eighths / 8)) + EIGHTHS[eighths % 8];
}
