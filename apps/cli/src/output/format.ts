// Numbers and tables for people. Offsets are never grouped, so that they can be pasted.

const BYTE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];
const MAX_QUOTED_LENGTH = 60;

export function formatBytes(bytes: number): string {
  const power = Math.floor(Math.log2(Math.max(1, bytes)) / 10);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${BYTE_UNITS[power]}`;
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 record", "2,000 records". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** `to` is exclusive, but people read "3 to 7" as having 7 in it. */
export function formatRange(from: number, to: number): string {
  if (to <= from) return "none";
  return to === from + 1 ? String(from) : `${from} to ${to - 1}`;
}

/** "offset 3", "offsets 3 to 7". */
export function formatOffsets(from: number, to: number): string {
  if (to <= from) return "no offsets";
  return `${to === from + 1 ? "offset" : "offsets"} ${formatRange(from, to)}`;
}

/** In UTC, as --since takes it. A timestamp may be any integer, and need not be a date. */
export function formatTime(timeMs: number): string {
  return new Date(timeMs).toJSON()?.replace(/\.\d+Z$/, "Z") ?? String(timeMs);
}

export function quote(text: string): string {
  return `"${text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text}"`;
}

/** `alignments` has an "l" or an "r" for each column. */
export function table(alignments: string, rows: string[][]): string[] {
  const widths = [...alignments].map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) => {
    const width =
      column === alignments.length - 1 && alignments[column] === "l" ? 0 : widths[column];
    return alignments[column] === "r" ? cell.padStart(width ?? 0) : cell.padEnd(width ?? 0);
  };
  return rows.map((row) => row.map(pad).join("  "));
}
