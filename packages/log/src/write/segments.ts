import { isLogError } from "@log/errors";
import { Segment, type SegmentOptions } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { publish } from "../diagnostics.js";
import type { Catalog } from "../directory/catalog.js";
import { describeSegment } from "../directory/manifest.js";
import { removeSegment, type SegmentName, segmentPath } from "../directory/names.js";
import { ignore } from "../support/serial.js";
import type { Commits } from "./commits.js";

export function segmentOptions(settings: Settings, { baseOffset }: SegmentName): SegmentOptions {
  const { fs, index, onError, bufferBytes, compression, segmentBytes } = settings;
  return { fs, index, onError, bufferBytes, compression, baseOffset, maxBytes: segmentBytes };
}

/**
 * Seals the active segment and begins the next. No append may come in between. The order means
 * that a listed segment always exists, and a sealed one is always whole on disk.
 */
export async function roll(settings: Settings, catalog: Catalog<Segment>, commits: Commits) {
  const startMs = performance.now();
  await catalog.active.checkpoint();
  const sealed = describeSegment(catalog.manifest.active, catalog.active);
  const name = { baseOffset: sealed.nextOffset, generation: 0 };
  const next = await Segment.create(segmentPath(settings, name), segmentOptions(settings, name));
  try {
    const active = { ...name, id: next.id };
    await commits.apply((manifest) => ({ sealed: [...manifest.sealed, sealed], active }), next);
  } catch (error) {
    next.release();
    if (!isLogError(error, "LOG_FAILED")) await removeSegment(settings, name).catch(ignore);
    throw error;
  }
  publish.roll({
    dir: settings.dir,
    baseOffset: name.baseOffset,
    sealedBytes: sealed.sizeBytes,
    durationMs: performance.now() - startMs,
  });
}
