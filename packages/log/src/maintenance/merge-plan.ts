import { EMPTY_SEGMENT_BYTES } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { SealedSegment } from "../directory/manifest.js";

/** The most that a merged segment may cover, for its index to hold it. */
const MAX_OFFSETS = 2 ** 32;
const MAX_RECORDS = 2 ** 26;
/** Copying up to one block of the disk costs no more than copying nothing. */
const TRIVIAL_BYTES = 4096;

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

/** The runs of neighbours that are each worth rewriting as one segment, oldest first. */
export function planRewrites(survivors: readonly Survivor[], settings: Settings): Survivor[][] {
  return runsThatFit(survivors, settings).flatMap(worthRewriting);
}

export function sumOf(group: readonly Survivor[], field: "removedCount" | "sizeBytes"): number {
  return group.reduce((sum, survivor) => sum + survivor[field], 0);
}

function runsThatFit(survivors: readonly Survivor[], settings: Settings): Survivor[][] {
  const roomBytes = settings.segmentBytes - EMPTY_SEGMENT_BYTES;
  const { maxAgeMs = Number.POSITIVE_INFINITY } = settings.retention;
  const runs: Survivor[][] = [];
  let run: Survivor[] = [];
  let [sizeBytes, recordCount, oldestMs] = [0, 0, Number.POSITIVE_INFINITY];
  for (const survivor of survivors) {
    const { segment } = survivor;
    const fits =
      run[0] !== undefined &&
      sizeBytes + survivor.sizeBytes <= roomBytes &&
      recordCount + survivor.recordCount <= MAX_RECORDS &&
      segment.nextOffset - run[0].segment.baseOffset <= MAX_OFFSETS &&
      // A segment expires with its newest record, so old records must not keep joining new ones.
      (oldestMs === Number.POSITIVE_INFINITY ||
        Math.abs(segment.lastWrittenAt - oldestMs) <= maxAgeMs);
    // A well-filled segment that loses nothing is not worth copying for one file less.
    const staysAsItIs = !losesRecords(survivor) && survivor.sizeBytes > roomBytes / 2;
    if (!fits || staysAsItIs) {
      run = [];
      [sizeBytes, recordCount, oldestMs] = [0, 0, Number.POSITIVE_INFINITY];
    }
    if (staysAsItIs) continue;
    if (run.length === 0) runs.push(run);
    run.push(survivor);
    sizeBytes += survivor.sizeBytes;
    recordCount += survivor.recordCount;
    if (survivor.recordCount > 0) oldestMs = Math.min(oldestMs, segment.firstWrittenAt);
  }
  return runs;
}

/**
 * A segment that loses nothing is copied only into one at least twice its size. So however often a
 * log is compacted, merging copies each record only a few times.
 */
function worthRewriting(run: Survivor[]): Survivor[][] {
  if (run.length < 2) return run.some(losesRecords) ? [run] : [];
  const limitBytes = Math.max(TRIVIAL_BYTES, sumOf(run, "sizeBytes") / 2);
  const at = run.findIndex((one) => !losesRecords(one) && one.sizeBytes > limitBytes);
  return at < 0 ? [run] : [run.slice(0, at), run.slice(at + 1)].flatMap(worthRewriting);
}

function losesRecords({ segment, recordCount }: Survivor): boolean {
  return recordCount < segment.recordCount;
}
