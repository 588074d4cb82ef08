import { join } from "node:path";
import type { Place } from "../arguments/settings.js";

/** A segment's files are named after these. Each rewrite of a segment has a higher generation. */
export interface SegmentName {
  readonly baseOffset: number;
  readonly generation: number;
}

export interface SegmentFile extends SegmentName {
  readonly file: string;
  readonly isStore: boolean;
}

export const MANIFEST_FILE = "log.manifest";
/** Where the next manifest is written. Its blocks are held ready, so that a full disk can be trimmed. */
export const NEXT_MANIFEST_FILE = "log.manifest.next";
/** The store of the next segment, which is made ahead of the roll that gives it its name. */
export const SPARE_FILE = "log.segment.next";
/** What compaction has learnt of the sealed segments. A cache. */
export const COMPACTION_FILE = "log.compaction";
/** The sealed segments that repacking has nothing to gain from. A cache. */
export const PACKED_FILE = "log.packed";
/** The writer locks this file as well as the directory. */
export const LOCK_FILE = "log.lock";
export const CONSUMERS_DIRECTORY = "consumers";

const SEGMENT_FILE = /^(\d{20})(?:\.g([1-9]\d{0,14}))?\.(store|index|store\.tmp)$/;

/** The name that a segment's files share, without their endings. */
export function stemOf({ baseOffset, generation }: SegmentName): string {
  return String(baseOffset).padStart(20, "0") + (generation === 0 ? "" : `.g${generation}`);
}

export function storeFileOf(name: SegmentName): string {
  return `${stemOf(name)}.store`;
}

export function segmentPath({ dir }: Place, name: SegmentName): string {
  return join(dir, stemOf(name));
}

/** The files in the directory that are named as only a segment's are. All else is the user's. */
export function listSegmentFiles({ fs, dir }: Place): SegmentFile[] {
  return fs.list(dir).flatMap((file) => {
    const [, base, generation = 0, ending] = SEGMENT_FILE.exec(file) ?? [];
    const baseOffset = Number(base);
    if (!Number.isSafeInteger(baseOffset)) return [];
    return { file, baseOffset, generation: Number(generation), isStore: ending === "store" };
  });
}

export async function removeSegment(place: Place, name: SegmentName): Promise<void> {
  await place.fs.remove(`${segmentPath(place, name)}.store`);
  await place.fs.remove(`${segmentPath(place, name)}.index`);
}
