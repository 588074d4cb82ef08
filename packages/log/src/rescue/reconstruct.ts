import { randomUUID } from "node:crypto";
import { type Examination, examine, type StoredRecord } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { type Format, formatFor } from "../directory/format-of-records.js";
import type { Manifest, SealedSegment } from "../directory/manifest.js";
import { listSegmentFiles, type SegmentFile, segmentPath } from "../directory/names.js";
import type { Task } from "../support/task.js";

type Candidate = SegmentFile & Examination;

/**
 * The manifest that the stores in a directory imply, for when the real one is of no use. Offsets
 * that no store covers get a listing with no file. `undefined` if there is no store at all.
 */
export async function reconstruct(place: Place, task: Task, outdated: Manifest | undefined) {
  const candidates: Candidate[] = [];
  let format: Format = { format: outdated?.format ?? 1, producers: outdated?.producers };
  const onRecords = (records: StoredRecord[]) => {
    task.check();
    // The stores come in any order, so the next writer reads the whole log for producers.
    format = formatFor(format, records, 0);
  };
  for (const file of listSegmentFiles(place).filter(({ isStore }) => isStore)) {
    const options = { fs: place.fs, baseOffset: file.baseOffset, onRecords };
    candidates.push({ ...file, ...(await examine(segmentPath(place, file), options)) });
  }
  const chain = chooseChain(candidates);
  const [first, last] = [chain[0], chain.at(-1)];
  if (first === undefined || last === undefined) return undefined;
  const manifest: Manifest = {
    ...format,
    id: outdated?.id ?? randomUUID(),
    revision: candidates.reduce(
      (top, one) => Math.max(top, one.generation),
      outdated?.revision ?? 0,
    ),
    firstOffset: Math.max(first.baseOffset, outdated?.firstOffset ?? 0),
    compactedOffset: 0,
    sealed: chain
      .slice(1)
      .flatMap((next, at) => listingsFor(chain[at] as Candidate, next.baseOffset)),
    active: { baseOffset: last.baseOffset, generation: last.generation, id: last.id },
  };
  return manifest;
}

/** Stores that do not overlap, in order. Overlaps are the leftovers of a roll or a rewrite. */
function chooseChain(candidates: Candidate[]): Candidate[] {
  // A rewritten segment is marked only when it is complete.
  const reach = ({ generation, markedOffset, baseOffset, summary }: Candidate) =>
    generation > 0 && markedOffset === baseOffset ? -1 : summary.nextOffset;
  const sorted = candidates.toSorted(
    (a, b) => a.baseOffset - b.baseOffset || reach(b) - reach(a) || a.generation - b.generation,
  );
  const chain: Candidate[] = [];
  for (const candidate of sorted) {
    const last = chain.at(-1);
    const isClear =
      last === undefined ||
      (candidate.baseOffset > last.baseOffset && candidate.baseOffset >= last.summary.nextOffset);
    if (isClear) chain.push(candidate);
  }
  return chain;
}

/** The listing of a store that must reach `nextOffset`, and one for the gap if it does not. */
function listingsFor(store: Candidate, nextOffset: number): SealedSegment[] {
  const { baseOffset, generation, id, summary, damage, tornBytes } = store;
  const sealed = { ...summary, baseOffset, generation, id, sizeBytes: store.sizeBytes + tornBytes };
  const endsInDamage = tornBytes > 0 || damage.some(({ lost }) => lost && lost.to === undefined);
  if (summary.nextOffset === nextOffset || endsInDamage) return [{ ...sealed, nextOffset }];
  // An empty store with offsets after it that nothing covers was cut short: they were in it.
  if (summary.nextOffset === baseOffset) {
    return [{ ...sealed, nextOffset, sizeBytes: sealed.sizeBytes + 1 }];
  }
  const gap = { baseOffset: summary.nextOffset, generation: 0, nextOffset, recordCount: 0 };
  return [sealed, { ...sealed, ...gap, sizeBytes: 0 }];
}
