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
  return isCount(offset) && Array.isArray(rows) && rows.every(isRow);
}

function isRow(row: unknown): boolean {
  const [id, sequence, offsets]: unknown[] = Array.isArray(row) ? row : [];
  const hasOffsets = Array.isArray(offsets) && offsets.length > 0 && offsets.every(isCount);
  return typeof id === "string" && isCount(sequence) && hasOffsets;
}
