import { isLogError } from "@log/errors";
import { totalBytes } from "../directory/manifest.js";
import { asLogError } from "../support/errors.js";
import type { CompactOptions } from "../types.js";
import type { Writer } from "../write/writer.js";

/** Less than this is not worth the roll that a compaction begins with, unless segments are smaller. */
const MIN_DIRTY_BYTES = 64 * 1024;
/** After a failure, the next try waits until the dirty part is this much larger. */
const RETRY_GROWTH = 1.25;

/** Applies the `compaction` option, if there is one: at open, and after each roll and timed sync. */
export function compactWhenDirty(
  writer: Writer,
  compact: (limits: CompactOptions) => Promise<unknown>,
): void {
  const { compaction, segmentBytes, onError } = writer.settings;
  if (compaction === undefined) return;
  const { dirtyRatio, ...limits } = compaction;
  const leastBytes = Math.min(MIN_DIRTY_BYTES, segmentBytes / 2);
  let dueBytes = leastBytes;
  let isRunning = false;

  async function look(): Promise<void> {
    if (isRunning || writer.failure !== undefined) return;
    const segments = writer.catalog.describe();
    const { compactedOffset } = writer.catalog.manifest;
    const dirtyBytes = totalBytes(segments.filter((one) => one.nextOffset > compactedOffset));
    if (dirtyBytes < Math.max(dueBytes, dirtyRatio * totalBytes(segments))) return;
    isRunning = true;
    try {
      await compact(limits);
      dueBytes = leastBytes;
    } catch (error) {
      if (isLogError(error, "LOG_CLOSED")) return;
      onError(asLogError(error));
      dueBytes = dirtyBytes * RETRY_GROWTH;
    }
    isRunning = false;
    // Appends may have made it due again, and then stopped.
    void look();
  }

  writer.afterEachRoll(look);
  writer.afterEachTimedSync(look);
  void look();
}
