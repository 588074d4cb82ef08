import { isLogError } from "@log/errors";
import { type Diagnostics, publish } from "../diagnostics.js";
import { type SealedSegment, totalBytes } from "../directory/manifest.js";
import type { Writer } from "../write/writer.js";
import { isBehind, latestOf } from "./write-times.js";

type Reason = Diagnostics["log:cleanup"]["reason"];

/**
 * Makes `offset`, which is at most `nextOffset`, the first, and deletes the segments below it.
 * @param keepsTime Whether their latest time is passed on, if it shows that the clock was set back.
 */
export async function trim(writer: Writer, offset: number, reason: Reason, keepsTime = true) {
  if (writer.failure !== undefined) throw writer.failure;
  const dropBelow = (end: number) => drop(writer, end, reason, keepsTime);
  try {
    // Without this sync, a power loss could leave the log's end before its start.
    await writer.makeDurable(offset);
    if (keepsTime && isActiveBehind(writer, offset)) await writer.seal();
  } catch (error) {
    if (!isLogError(error, "LOG_IO")) throw error;
    // On a full disk, the sealed segments must go before the buffered records can be written.
    await dropBelow(Math.min(offset, writer.catalog.active.baseOffset));
    await writer.makeDurable(offset);
  }
  await dropBelow(offset).catch(async (error: unknown) => {
    const { offset: savedOffset = offset } = writer.catalog.manifest.producers ?? {};
    if (!isLogError(error, "LOG_IO") || savedOffset >= offset) throw error;
    // On a full disk, what is known of producers may outgrow the reserve. Older segments make room.
    await dropBelow(savedOffset);
    await dropBelow(offset);
  });
  const { active } = writer.catalog;
  if (offset === active.nextOffset && offset > active.baseOffset) {
    await writer.seal();
    await dropBelow(offset);
  }
}

/** Deletes the files of segments that an update has dropped. The key index may name one of them. */
export function removeDropped(writer: Writer, dropped: SealedSegment[]): Promise<void> {
  void writer.keyIndex?.tidy();
  return writer.updates.remove(dropped);
}

/** The same, and tells of it. The update has replaced them by `addedBytes` of new ones. */
export async function cleanUp(
  writer: Writer,
  reason: Reason,
  dropped: SealedSegment[],
  addedBytes = 0,
): Promise<void> {
  await removeDropped(writer, dropped);
  publish.cleanup({
    dir: writer.settings.dir,
    reason,
    firstOffset: writer.catalog.manifest.firstOffset,
    removedSegments: dropped.length,
    freedBytes: totalBytes(dropped) - addedBytes,
  });
}

/** Whether the trim would leave no sealed segment to tell that the active one's times are early. */
function isActiveBehind({ catalog }: Writer, offset: number): boolean {
  const { manifest, active } = catalog;
  return offset >= active.baseOffset && isBehind(active.summary, latestOf(manifest.sealed));
}

async function drop(writer: Writer, offset: number, reason: Reason, keepsTime: boolean) {
  const dropped = await writer.updates.apply((manifest) => {
    const firstOffset = Math.max(offset, manifest.firstOffset);
    const sealed = manifest.sealed.filter(({ nextOffset }) => nextOffset > firstOffset);
    const gone = manifest.sealed.slice(0, manifest.sealed.length - sealed.length);
    if (gone.length === 0 && firstOffset === manifest.firstOffset) return undefined;
    const changes = { firstOffset, ...writer.producers.changesToRemove(manifest, firstOffset) };
    if (gone.length === 0) return changes;
    if (keepsTime) passOn(latestOf(gone), sealed, writer);
    return { ...changes, sealed };
  });
  if (dropped !== undefined) await cleanUp(writer, reason, dropped);
}

function passOn(latestMs: number, survivors: SealedSegment[], { catalog }: Writer): void {
  const [first] = survivors;
  if (first === undefined)
    catalog.active.noteTime(Math.ceil(Math.min(latestMs, Number.MAX_SAFE_INTEGER)));
  else if (isBehind({ ...first, recordCount: 1 }, latestMs)) {
    survivors[0] = { ...first, firstWrittenAt: Math.max(first.firstWrittenAt, latestMs) };
  }
}
