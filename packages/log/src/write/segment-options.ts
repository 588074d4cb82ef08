import type { SegmentOptions } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { SegmentName } from "../directory/names.js";

/** How a log with these settings writes the segment `name`. */
export function segmentOptions(settings: Settings, { baseOffset }: SegmentName): SegmentOptions {
  const { fs, index, onError, bufferBytes, compression, segmentBytes } = settings;
  return { fs, index, onError, bufferBytes, compression, baseOffset, maxBytes: segmentBytes };
}

/** The same for the segment that takes the appends. */
export function activeOptions(settings: Settings, name: SegmentName): SegmentOptions {
  const { durability, segmentBytes } = settings;
  const allocateAhead = durability === "fsync" ? { upToBytes: segmentBytes } : undefined;
  return { ...segmentOptions(settings, name), allocateAhead };
}
