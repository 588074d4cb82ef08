import { isCount } from "../directory/document.js";

/** A producer's id, and the sequence of the first of its calls whose offsets follow. */
export type ProducerRow = readonly [id: string, sequence: number, offsets: readonly number[]];

/** What the records below `offset` said of producers. For the rest, the log is read. */
export interface ProducerSnapshot {
  readonly offset: number;
  readonly rows: readonly ProducerRow[];
}

export function isSnapshot(value: unknown): value is ProducerSnapshot {
  const { offset, rows }: Record<string, unknown> = Object(value);
  if (!isCount(offset) || !Array.isArray(rows)) return false;
  if (!rows.every((row) => isRow(row, offset))) return false;
  return new Set(rows.map(([id]) => id)).size === rows.length;
}

/** A repeat of a call past the end of the log would wait for ever for its acknowledgement. */
function isRow(row: unknown, endOffset: number): row is ProducerRow {
  const [id, sequence, offsets]: unknown[] = Array.isArray(row) ? row : [];
  const hasOffsets = Array.isArray(offsets) && offsets.length > 0 && offsets.every(isCount);
  const ascends = hasOffsets && offsets.every((one, at) => one < (offsets[at + 1] ?? endOffset));
  return typeof id === "string" && isCount(sequence) && ascends;
}
