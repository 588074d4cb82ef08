import { join } from "node:path";
import { KeyIndex } from "@log/keys";
import { checkTaskOptions } from "../arguments/range.js";
import { type Place, placeOf } from "../arguments/settings.js";
import { consumerFiles, lockConsumer, mendConsumers } from "../consumers/registry.js";
import { BoundDirectory } from "../directory/bound-directory.js";
import { isDirectory, writeAndSync } from "../directory/files.js";
import { noLogIn } from "../directory/inventory.js";
import { WriterLock } from "../directory/locks.js";
import {
  isSealed,
  type ListedSegment,
  type SealedSegment,
  segmentsOf,
} from "../directory/manifest.js";
import { saveManifest } from "../directory/manifest-file.js";
import {
  listSegmentFiles,
  MANIFEST_FILE,
  removeSegment,
  type SegmentName,
  storeFileOf,
} from "../directory/names.js";
import { writeReplacement } from "../maintenance/rewrite.js";
import { ignore } from "../support/serial.js";
import { Task } from "../support/task.js";
import {
  type Diagnosis,
  damageOf,
  diagnose,
  examineListed,
  nextOffsetOf,
  type SegmentFinding,
} from "./diagnose.js";
import { Quarantine } from "./quarantine.js";
import type { RepairReport, RescueOptions } from "./reports.js";

const DIAGNOSIS_SHARE = 0.7;

/**
 * Makes a damaged log whole. Every intact record keeps its offset, lost offsets become gaps, and
 * the damaged bytes go to the `quarantine` folder. It takes the writer's lock. No segment changes
 * before the one update of the manifest at the end, so it can be killed and run again.
 */
export async function repair(dir: string, options: RescueOptions = {}): Promise<RepairReport> {
  checkTaskOptions("repair", options, ["fs"]);
  const given = placeOf(dir, options.fs);
  if (!isDirectory(given.fs, given.dir)) throw noLogIn(given);
  const place = new BoundDirectory(given, "LOG_FAILED");
  const task = new Task(options);
  const lock = new WriterLock(place);
  try {
    const diagnosis = await diagnose(place, task, DIAGNOSIS_SHARE);
    const damage = damageOf(diagnosis);
    const report: RepairReport = {
      damage,
      lost: damage.flatMap(({ lost }) => lost ?? []),
      quarantined: [],
      firstOffset: diagnosis.manifest.firstOffset,
      nextOffset: nextOffsetOf(diagnosis),
    };
    if (damage.length > 0) await mend(place, task, diagnosis, report);
    task.report(1);
    return report;
  } finally {
    lock.release();
  }
}

async function mend(place: Place, task: Task, diagnosis: Diagnosis, report: RepairReport) {
  const { manifest, manifestDamage, segments } = diagnosis;
  // An open consumer past the new end cannot be moved back, and would skip the next records.
  for await (const { commit } of consumerFiles(place, task.slice)) {
    if (commit && commit.position > report.nextOffset) lockConsumer(place, commit.name).release();
  }
  const quarantine = await Quarantine.create(place, task);
  for (const { file, position, endPosition } of report.damage) {
    if (position !== undefined) await quarantine.keep(file, position, endPosition);
  }
  // Where the manifest and the files disagree, an unlisted store is not certain to be a leftover.
  const isInDoubt = manifestDamage !== undefined || segments.some((one) => !one.examination);
  const passedOver = isInDoubt ? unlistedStores(place, diagnosis) : [];
  for (const store of passedOver) await quarantine.keep(storeFileOf(store));
  if (manifestDamage?.problem === "outdated") await quarantine.keep(MANIFEST_FILE);
  report.quarantined = quarantine.files;
  await quarantine.finish(report);

  const generations = listSegmentFiles(place).map(({ generation }) => generation);
  const revision = generations.reduce((a, b) => Math.max(a, b), manifest.revision) + 1;
  const listings: ListedSegment[] = [];
  for (const [at, finding] of segments.entries()) {
    const nextOffset = isSealed(finding.listing) ? finding.listing.nextOffset : report.nextOffset;
    const isIntact = finding.damage.length === 0;
    if (isIntact && manifestDamage !== undefined) await syncStore(place, finding.listing);
    listings.push(
      isIntact ? finding.listing : await salvage(place, task, finding, revision, nextOffset),
    );
    task.report(DIAGNOSIS_SHARE + ((0.999 - DIAGNOSIS_SHARE) * at) / segments.length);
  }
  const active = listings.pop() as ListedSegment;
  // Offsets that are lost at the end will be given to other records.
  await KeyIndex.remove(place.dir, { fs: place.fs });
  await saveManifest(place, { ...manifest, revision, active, sealed: listings as SealedSegment[] });

  const replaced = segments.filter(({ damage }) => damage.length > 0).map(({ listing }) => listing);
  for (const segment of [...replaced, ...passedOver]) await removeSegment(place, segment);
  await mendConsumers(place, task.slice, report.nextOffset);
  // A consumer with no readable commit is forgotten. Starting over still delivers at least once.
  for await (const { commit, path } of consumerFiles(place, task.slice)) {
    if (commit !== undefined) continue;
    await place.fs.remove(path);
    await place.fs.syncDirectory(join(path, ".."));
  }
}

/** A store that no manifest vouches for may be a killed process's, and whole in the cache alone. */
function syncStore({ fs, dir }: Place, name: SegmentName): Promise<void> {
  return writeAndSync(fs.open(join(dir, storeFileOf(name)), "read"), ignore);
}

/** Copies the intact records of a segment into a new one. */
function salvage(
  place: Place,
  task: Task,
  { listing, examination }: SegmentFinding,
  generation: number,
  nextOffset: number,
): Promise<SealedSegment> {
  const { firstWrittenAt = 0, lastWrittenAt = 0 } = examination?.summary ?? {};
  return writeReplacement(
    place,
    { baseOffset: listing.baseOffset, generation },
    { compression: examination?.isCompressed ? "deflate" : undefined },
    async (segment) => {
      if (examination !== undefined) {
        await examineListed(place, listing, (records) => {
          task.check();
          segment.append(records);
        });
      }
      return { nextOffset, firstWrittenAt, lastWrittenAt };
    },
  );
}

function unlistedStores(place: Place, { manifest }: Diagnosis): SegmentName[] {
  const listed = new Set(segmentsOf(manifest).map(storeFileOf));
  return listSegmentFiles(place).filter(({ isStore, file }) => isStore && !listed.has(file));
}
