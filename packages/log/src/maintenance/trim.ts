import { isLogError } from "@log/errors";
import { type Diagnostics, publish } from "../diagnostics.js";
import { type SealedSegment, totalBytes } from "../directory/manifest.js";
import type { Writer } from "../write/writer.js";

type Reason = Diagnostics["log:cleanup"]["reason"];

/** Makes `offset`, which is at most `nextOffset`, the first, and deletes the segments below it. */
export async function trim(dir: string, writer: Writer, offset: number, reason: Reason) {
  if (writer.failure !== undefined) throw writer.failure;
  try {
    // Without this sync, a power loss could leave the log's end before its start.
    await writer.makeDurable(offset);
  } catch (error) {
    if (!isLogError(error, "LOG_IO")) throw error;
    // On a full disk, the sealed segments must go before the buffered records can be written.
    await dropBelow(dir, writer, Math.min(offset, writer.catalog.active.baseOffset), reason);
    await writer.makeDurable(offset);
  }
  await dropBelow(dir, writer, offset, reason);
  const { active } = writer.catalog;
  if (offset === active.nextOffset && offset > active.baseOffset) {
    await writer.seal();
    await dropBelow(dir, writer, offset, reason);
  }
}

/** Deletes the files of `dropped`, which an update has replaced by `addedBytes` of new ones. */
export async function cleanUp(
  dir: string,
  writer: Writer,
  reason: Reason,
  dropped: SealedSegment[],
  addedBytes = 0,
): Promise<void> {
  await writer.updates.remove(dropped);
  publish.cleanup({
    dir,
    reason,
    firstOffset: writer.catalog.manifest.firstOffset,
    removedSegments: dropped.length,
    freedBytes: totalBytes(dropped) - addedBytes,
  });
}

async function dropBelow(dir: string, writer: Writer, offset: number, reason: Reason) {
  const dropped = await writer.updates.apply((manifest) => {
    const firstOffset = Math.max(offset, manifest.firstOffset);
    const sealed = manifest.sealed.filter(({ nextOffset }) => nextOffset > firstOffset);
    const isSame = firstOffset === manifest.firstOffset && sealed.length === manifest.sealed.length;
    return isSame ? undefined : { firstOffset, sealed };
  });
  if (dropped !== undefined) await cleanUp(dir, writer, reason, dropped);
}
