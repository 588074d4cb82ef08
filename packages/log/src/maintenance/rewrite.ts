import { Segment, type SegmentOptions, type Summary } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { describeSegment, type SealedSegment } from "../directory/manifest.js";
import { removeSegment, type SegmentName, segmentPath } from "../directory/names.js";
import { ignore } from "../support/serial.js";

/**
 * Writes the segment that will stand in for others: `fill` appends the records that stay. It is
 * whole and durable when this resolves, and gone if this throws. It counts once it is committed.
 */
export async function writeReplacement(
  place: Place,
  name: SegmentName,
  options: SegmentOptions,
  heritage: Pick<Summary, "nextOffset" | "firstWrittenAt" | "lastWrittenAt">,
  fill: (segment: Segment) => Promise<unknown>,
): Promise<SealedSegment> {
  const segment = await Segment.create(segmentPath(place, name), {
    ...options,
    fs: place.fs,
    baseOffset: name.baseOffset,
    maxBytes: Number.POSITIVE_INFINITY,
  });
  try {
    await fill(segment);
    segment.inherit(heritage);
    await segment.close();
    return describeSegment(name, segment);
  } catch (error) {
    segment.release();
    await removeSegment(place, name).catch(ignore);
    throw error;
  }
}
