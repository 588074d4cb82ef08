import { LogError } from "@log/errors";
import type { SegmentReader, Summary } from "@log/segment";
import { isLogId } from "../arguments/settings.js";
import { isSnapshot, type ProducerSnapshot } from "../producers/snapshot.js";
import { decodeDocument, encodeDocument, type Fields, isCount, versionOf } from "./document.js";
import type { SegmentName } from "./names.js";

export interface ListedSegment extends SegmentName {
  /** The id in its header, so that no other file can stand in for it. */
  readonly id: number;
}

export interface SealedSegment extends ListedSegment, Readonly<Summary> {
  readonly sizeBytes: number;
}

/** Which files are the log. A roll, a trim or a compaction takes effect when it is replaced. */
export interface Manifest {
  /** 2 from before the first record that has headers or a producer, which release 1 cannot read. */
  readonly format: 1 | 2;
  readonly id: string;
  /** One more at every update. */
  readonly revision: number;
  readonly firstOffset: number;
  /** No key has two records below this offset. */
  readonly compactedOffset: number;
  /** Whole on disk, and never written again. Each ends where the next begins. */
  readonly sealed: readonly SealedSegment[];
  readonly active: ListedSegment;
  /** There from before the first record that has a producer. */
  readonly producers?: ProducerSnapshot | undefined;
}

/** What the largest built-in index takes for a record. */
const INDEX_BYTES_PER_RECORD = 8;
const FIELDS = ["id", "revision", "firstOffset", "compactedOffset", "sealed", "active"];
const FORMAT_2_FIELDS = [...FIELDS, "producers"];

/** How `segment` would be listed if it were sealed now. */
export function describeSegment(name: SegmentName, segment: SegmentReader): SealedSegment {
  const { baseOffset, generation } = name;
  return {
    baseOffset,
    generation,
    id: segment.id,
    sizeBytes: segment.sizeBytes,
    ...segment.summary,
  };
}

export function segmentsOf({ sealed, active }: Manifest): (SealedSegment | ListedSegment)[] {
  return [...sealed, active];
}

export function isSealed(segment: ListedSegment): segment is SealedSegment {
  return "sizeBytes" in segment;
}

export function totalBytes(segments: readonly SealedSegment[]): number {
  return segments.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0);
}

/** What a segment counts for in `retention.maxBytes`. */
export function diskBytesOf(segment: Pick<SealedSegment, "sizeBytes" | "recordCount">): number {
  return segment.sizeBytes + segment.recordCount * INDEX_BYTES_PER_RECORD;
}

export function encodeManifest(manifest: Manifest): Buffer {
  const { id, revision, firstOffset, compactedOffset, active, producers } = manifest;
  const fields = {
    // The revision comes first, so that the start of the file tells one manifest from the next.
    revision,
    id,
    firstOffset,
    compactedOffset,
    sealed: manifest.sealed.map((segment) => [
      segment.baseOffset,
      segment.generation,
      segment.id,
      segment.sizeBytes,
      segment.recordCount,
      segment.maxTimestamp,
      segment.firstWrittenAt,
      segment.lastWrittenAt,
    ]),
    active: [active.baseOffset, active.generation, active.id],
    producers,
  };
  return encodeDocument("manifest", fields, manifest.format);
}

/** `undefined` if it is damaged. */
export function decodeManifest(bytes: Buffer, path: string): Manifest | undefined {
  const fields = decodeDocument("manifest", bytes, path);
  if (fields === undefined) return undefined;
  const format = versionOf(bytes) === 1 ? 1 : 2;
  refuseUnknown(fields, format === 1 ? FIELDS : FORMAT_2_FIELDS, path);
  const { id, revision, firstOffset, compactedOffset, producers } = fields;
  if (producers !== undefined && !isSnapshot(producers)) return undefined;
  if (!isLogId(id) || !isCount(revision) || !isCount(firstOffset) || !isCount(compactedOffset)) {
    return undefined;
  }
  if (!isRow<ActiveRow>(fields.active, 3) || !Array.isArray(fields.sealed)) return undefined;
  const [baseOffset, generation, storeId] = fields.active;
  const sealed = decodeSealed(fields.sealed, baseOffset);
  if (sealed === undefined || firstOffset < (sealed[0]?.baseOffset ?? baseOffset)) return undefined;
  const active = { baseOffset, generation, id: storeId };
  return { format, id, revision, firstOffset, compactedOffset, sealed, active, producers };
}

type ActiveRow = [number, number, number];
type SealedRow = [...ActiveRow, number, number, number, number, number];

function decodeSealed(rows: unknown[], endOffset: number): SealedSegment[] | undefined {
  const sealed: SealedSegment[] = [];
  let nextOffset = endOffset;
  for (const row of rows.toReversed()) {
    if (!isRow<SealedRow>(row, 8) || row[0] >= nextOffset) return undefined;
    sealed.push({
      baseOffset: row[0],
      generation: row[1],
      id: row[2],
      sizeBytes: row[3],
      nextOffset,
      recordCount: row[4],
      maxTimestamp: row[5],
      firstWrittenAt: row[6],
      lastWrittenAt: row[7],
    });
    nextOffset = row[0];
  }
  return sealed.reverse();
}

/** A row starts with up to five counts; the rest are times. */
function isRow<Row extends number[]>(row: unknown, length: Row["length"]): row is Row {
  return (
    Array.isArray(row) &&
    row.length === length &&
    row.every((value, at) => (at < 5 ? isCount(value) : Number.isFinite(value)))
  );
}

/** This release could not honour a field that it does not know, and its next update would drop it. */
function refuseUnknown(fields: Fields, known: string[], path: string): void {
  if (Object.keys(fields).every((field) => known.includes(field))) return;
  throw new LogError(
    "LOG_UNSUPPORTED_FORMAT",
    `${path} has fields that this release does not know. Upgrade @log.`,
  );
}
