import { Segment, type SegmentOptions, type Summary } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { describeSegment, type SealedSegment } from "../directory/manifest.js";
import { removeSegment, type SegmentName, segmentPath } from "../directory/names.js";
import { ignore } from "../support/serial.js";

/** What a replacement takes over from the segments that it stands in for. */
export type Coverage = Pick<Summary, "nextOffset" | "firstWrittenAt" | "lastWrittenAt">;

/**
 * Writes a segment that will stand in for others. `fill` appends the records that stay, and returns
 * what they cover, or `undefined` to give up. The segment is whole and durable if this resolves to
 * it, and otherwise gone. It counts once the manifest lists it.
 */
export async function writeReplacement<Covered extends Coverage | undefined>(
  place: Place,
  name: SegmentName,
  options: SegmentOptions,
  fill: (segment: Segment) => Promise<Covered>,
): Promise<SealedSegment | Exclude<Covered, Coverage>> {
  const segment = await Segment.create(segmentPath(place, name), {
    maxBytes: Number.POSITIVE_INFINITY,
    ...options,
    fs: place.fs,
    baseOffset: name.baseOffset,
  });
  let written: SealedSegment | undefined;
  try {
    const coverage = await fill(segment);
    if (coverage === undefined) return coverage as Exclude<Covered, Coverage>;
    segment.inherit(coverage);
    await segment.close();
    written = describeSegment(name, segment);
    return written;
  } finally {
    segment.release();
    if (written === undefined) await removeSegment(place, name).catch(ignore);
  }
}
