import { checkTaskOptions } from "../arguments/range.js";
import { placeOf } from "../arguments/settings.js";
import { Task } from "../support/task.js";
import { damageOf, diagnose, nextOffsetOf, type SegmentFinding } from "./diagnose.js";
import type { RescueOptions, VerifyReport } from "./reports.js";

/**
 * Checks every byte of a log's segments, manifest and consumers. Indexes are caches that every read
 * checks, and are left out. It changes nothing, and works beside a live writer.
 */
export async function verify(dir: string, options: RescueOptions = {}): Promise<VerifyReport> {
  checkTaskOptions("verify", options, ["fs"]);
  const task = new Task(options);
  const diagnosis = await diagnose(placeOf(dir, options.fs), task, 1);
  const { manifest, segments } = diagnosis;
  const sum = (count: (finding: SegmentFinding) => number | undefined) =>
    segments.reduce((total, finding) => total + (count(finding) ?? 0), 0);
  const damage = damageOf(diagnosis);
  task.report(1);
  return {
    ok: damage.length === 0,
    firstOffset: manifest.firstOffset,
    nextOffset: nextOffsetOf(diagnosis),
    recordCount: sum(({ liveCount }) => liveCount),
    segmentCount: segments.length,
    sizeBytes: sum(({ examination }) => examination?.sizeBytes),
    tornBytes: sum(({ examination }) => examination?.tornBytes),
    damage,
  };
}
