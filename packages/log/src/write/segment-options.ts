import type { SegmentOptions } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import type { SegmentName } from "../directory/names.js";

/** Compressing less would take several times as long as the rest of an append, so it is left to repacking. */
const MIN_COMPRESSED_BYTES = 1024;

/** How a log with these settings writes the segment `name`. */
export function segmentOptions(settings: Settings, { baseOffset }: SegmentName): SegmentOptions {
  const { fs, index, onError, bufferBytes, compression, segmentBytes } = settings;
  return { fs, index, onError, bufferBytes, compression, baseOffset, maxBytes: segmentBytes };
}

/** The same for the segment that takes the appends. */
export function activeOptions(settings: Settings, name: SegmentName): SegmentOptions {
  const { durability, writes, segmentBytes: upToBytes } = settings;
  // After each sync a mapped write would take a page fault, which costs more than a system call.
  const isMapped = writes === "mapped" && durability !== "fsync";
  const allocateAhead = isMapped || durability === "fsync" ? { upToBytes, isMapped } : undefined;
  // A segment that holds few such blocks is too small for repacking to make up for them.
  const minCompressedBytes =
    upToBytes >= 64 * MIN_COMPRESSED_BYTES ? MIN_COMPRESSED_BYTES : undefined;
  return { ...segmentOptions(settings, name), allocateAhead, minCompressedBytes };
}
