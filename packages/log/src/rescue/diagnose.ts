import { join, relative } from "node:path";
import { isLogError } from "@log/errors";
import { type Examination, examine, type StoredRecord } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import { findConsumerFiles } from "../consumers/registry.js";
import { isDirectory, sizeOf } from "../directory/files.js";
import { type Inventory, noLogIn, takeInventory } from "../directory/inventory.js";
import {
  isSealed,
  type ListedSegment,
  type Manifest,
  segmentsOf,
  totalBytes,
} from "../directory/manifest.js";
import { manifestFingerprint } from "../directory/manifest-file.js";
import { MANIFEST_FILE, segmentPath, storeFileOf } from "../directory/names.js";
import { corrupt } from "../support/errors.js";
import type { Task } from "../support/task.js";
import { reconstruct } from "./reconstruct.js";
import type { Damage } from "./reports.js";

export interface SegmentFinding {
  listing: ListedSegment;
  /** `undefined` if its file is missing. */
  examination: Examination | undefined;
  /** How many of its intact records have not been trimmed. */
  liveCount: number;
  damage: Damage[];
}

/** All that is wrong with a log. `verify` reports it, and `repair` acts on it. */
export interface Diagnosis {
  /** The one on disk, or if that has damage, the one that the stores imply. */
  manifest: Manifest;
  manifestDamage: Damage | undefined;
  segments: SegmentFinding[];
  consumerDamage: Damage[];
}

export function damageOf({ manifestDamage, segments, consumerDamage }: Diagnosis): Damage[] {
  const inSegments = segments.flatMap(({ damage }) => damage);
  return [...(manifestDamage ? [manifestDamage] : []), ...inSegments, ...consumerDamage];
}

export function nextOffsetOf({ manifest, segments }: Diagnosis): number {
  const found = segments.at(-1)?.examination?.summary.nextOffset ?? 0;
  return Math.max(found, manifest.active.baseOffset, manifest.firstOffset);
}

export function examineListed(
  place: Place,
  listing: ListedSegment,
  onRecords: (records: StoredRecord[], position: number) => void,
): Promise<Examination> {
  const { id, baseOffset } = listing;
  const sealed = isSealed(listing) ? listing : undefined;
  return examine(segmentPath(place, listing), { fs: place.fs, id, baseOffset, sealed, onRecords });
}

/** Reads everything and changes nothing. `share` is how much of the task's progress this is. */
export async function diagnose(place: Place, task: Task, share: number): Promise<Diagnosis> {
  if (!isDirectory(place.fs, place.dir)) throw noLogIn(place);
  // A live writer may delete a segment before we reach it. Those already read need no second look.
  const known = new Map<string, SegmentFinding>();
  for (;;) {
    const fingerprint = manifestFingerprint(place);
    const { manifest, manifestDamage } = await findManifest(place, task);
    const allBytes = totalBytes(manifest.sealed) + sizeOf(place, storeFileOf(manifest.active));
    const segments: SegmentFinding[] = [];
    let doneBytes = 0;
    for (const listing of segmentsOf(manifest)) {
      const report = (bytes: number) =>
        task.report(share * Math.min(0.999, (doneBytes + bytes) / allBytes));
      const key = `${storeFileOf(listing)} ${Math.max(manifest.firstOffset, listing.baseOffset)}`;
      const finding = known.get(key) ?? (await check(place, task, manifest, listing, report));
      if (finding.examination === undefined && manifestFingerprint(place) !== fingerprint) break;
      segments.push(finding);
      if (!isSealed(listing)) {
        return {
          manifest,
          manifestDamage,
          segments,
          consumerDamage: await checkConsumers(place, task),
        };
      }
      if (finding.examination !== undefined) known.set(key, finding);
      doneBytes += listing.sizeBytes;
    }
  }
}

async function findManifest(place: Place, task: Task) {
  let inventory: Inventory | undefined;
  try {
    inventory = takeInventory(place);
  } catch (error) {
    if (!isLogError(error, "LOG_CORRUPT")) throw error;
  }
  if (inventory?.strays.length === 0) {
    if (inventory.manifest === undefined) throw noLogIn(place);
    return { manifest: inventory.manifest, manifestDamage: undefined };
  }
  const manifest = await reconstruct(place, task, inventory?.manifest);
  if (manifest === undefined) {
    throw corrupt(`${join(place.dir, MANIFEST_FILE)} is damaged, and no segment is left`);
  }
  const manifestDamage: Damage =
    inventory === undefined
      ? wholeFile(MANIFEST_FILE, sizeOf(place, MANIFEST_FILE))
      : { file: MANIFEST_FILE, problem: inventory.manifest ? "outdated" : "missing" };
  return { manifest, manifestDamage };
}

async function check(
  place: Place,
  task: Task,
  { firstOffset }: Manifest,
  listing: ListedSegment,
  report: (bytes: number) => void,
): Promise<SegmentFinding> {
  const file = storeFileOf(listing);
  const untrimmed = ({ lost, ...rest }: Damage): Damage =>
    lost === undefined || (lost.to ?? Infinity) <= firstOffset
      ? rest
      : { ...rest, lost: { ...lost, from: Math.max(lost.from, firstOffset) } };
  let liveCount = 0;
  try {
    task.check();
    const examination = await examineListed(place, listing, (records, position) => {
      for (const { offset } of records) if (offset >= firstOffset) liveCount++;
      task.check();
      report(position);
    });
    const damage = examination.damage.map((one) => untrimmed({ file, problem: "damaged", ...one }));
    if (damage.length === 0 && !isSealed(listing) && examination.summary.nextOffset < firstOffset) {
      // A trim syncs up to the first offset, so this store has lost synced records and their mark.
      damage.push({ file, problem: "outdated", lost: { from: firstOffset } });
    }
    return { listing, examination, liveCount, damage };
  } catch (error) {
    if (!isLogError(error, "LOG_NOT_FOUND")) throw error;
    const lost = { from: listing.baseOffset, ...(isSealed(listing) && { to: listing.nextOffset }) };
    const damage = [untrimmed({ file, problem: "missing", lost })];
    return { listing, examination: undefined, liveCount, damage };
  }
}

async function checkConsumers(place: Place, task: Task): Promise<Damage[]> {
  const damaged = await findConsumerFiles(place, task.slice, ({ isWhole }) => !isWhole);
  return damaged.map(({ path, sizeBytes }) => wholeFile(relative(place.dir, path), sizeBytes));
}

function wholeFile(file: string, sizeBytes: number): Damage {
  return { file, problem: "damaged", position: 0, endPosition: sizeBytes };
}
