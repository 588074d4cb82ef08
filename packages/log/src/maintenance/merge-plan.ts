import type { Settings } from "../arguments/settings.js";
import type { SealedSegment } from "../directory/manifest.js";

/** The most that a merged segment may cover, for its index to hold it. */
const MAX_OFFSETS = 2 ** 32;
const MAX_RECORDS = 2 ** 26;

/** A sealed segment, and what would be left of it. */
export interface Survivor {
  segment: SealedSegment;
  recordCount: number;
  /** Superseded records and old tombstones. Trimmed records go too, and are in neither count. */
  removedCount: number;
  /** About what the records that stay will take on disk. */
  sizeBytes: number;
  isCompressed: boolean;
}

/** Whether `next` should go into the same new segment as its neighbours in `group`. */
export function canJoin(group: readonly Survivor[], next: Survivor, settings: Settings): boolean {
  const [first] = group;
  if (first === undefined) return true;
  const all = [...group, next];
  // Copying a well-filled segment that loses nothing is not worth one file less.
  const isSettled = (one: Survivor) =>
    !losesRecords(one) && one.sizeBytes > settings.segmentBytes / 2;
  // A segment expires with its newest record, so old records must not keep joining new ones.
  const { maxAgeMs = Number.POSITIVE_INFINITY } = settings.retention;
  const oldest = all.find(({ recordCount }) => recordCount > 0) ?? next;
  return (
    !isSettled(first) &&
    !isSettled(next) &&
    sumOf(all, "sizeBytes") <= settings.segmentBytes &&
    sumOf(all, "recordCount") <= MAX_RECORDS &&
    next.segment.nextOffset - first.segment.baseOffset <= MAX_OFFSETS &&
    (oldest === next || next.segment.lastWrittenAt - oldest.segment.firstWrittenAt <= maxAgeMs)
  );
}

export function needsRewrite(group: readonly Survivor[]): boolean {
  return group.length > 1 || group.some(losesRecords);
}

export function sumOf(
  group: readonly Survivor[],
  field: "recordCount" | "removedCount" | "sizeBytes",
): number {
  return group.reduce((sum, survivor) => sum + survivor[field], 0);
}

function losesRecords({ segment, recordCount }: Survivor): boolean {
  return recordCount < segment.recordCount;
}
