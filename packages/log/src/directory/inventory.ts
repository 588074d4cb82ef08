import { join } from "node:path";
import { LogError } from "@log/errors";
import { EMPTY_SEGMENT_BYTES } from "@log/segment";
import type { Place, Settings } from "../arguments/settings.js";
import { corrupt } from "../support/errors.js";
import { sizeOf } from "./files.js";
import { isSealed, type ListedSegment, type Manifest, segmentsOf } from "./manifest.js";
import { loadManifest, manifestFingerprint } from "./manifest-file.js";
import { listSegmentFiles, MANIFEST_FILE, type SegmentFile, stemOf, storeFileOf } from "./names.js";

/** A directory held against its manifest. */
export interface Inventory {
  manifest: Manifest | undefined;
  /** Listed, and not there. */
  missing: ListedSegment[];
  /** Not listed, and explained by an operation that a crash cut short. */
  leftovers: SegmentFile[];
  /** Stores that are not listed, and that no crash explains. */
  strays: SegmentFile[];
}

/** Safe beside a writer: what it reports held for one manifest. */
export function takeInventory(place: Place, initialOffset = 0): Inventory {
  for (;;) {
    const fingerprint = manifestFingerprint(place);
    const inventory = compare(place, loadManifest(place), initialOffset);
    const isSound = inventory.missing.length === 0 && inventory.strays.length === 0;
    if (isSound || manifestFingerprint(place) === fingerprint) return inventory;
  }
}

/** Throws unless the directory is what its manifest says, and the log that the caller means. */
export function checkInventory(place: Settings, { manifest, missing, strays }: Inventory): void {
  if (manifest !== undefined && place.id !== undefined && place.id !== manifest.id) {
    const message = `The log in ${place.dir} has the id ${manifest.id}, not ${place.id}.`;
    throw new LogError("LOG_CONFLICT", message);
  }
  if (missing[0] !== undefined) throw missingSegment(place, missing[0]);
  if (strays[0] === undefined) return;
  const problem = manifest === undefined ? "is missing" : "is out of date";
  throw corrupt(
    `${join(place.dir, MANIFEST_FILE)} ${problem}: nothing accounts for ${strays[0].file}`,
  );
}

export function missingSegment({ dir }: Place, segment: ListedSegment): LogError {
  const end = isSealed(segment) ? `to ${segment.nextOffset - 1}` : "and later";
  return corrupt(
    `${join(dir, storeFileOf(segment))} is missing, and with it offsets ${segment.baseOffset} ${end}`,
  );
}

export function noLogIn({ dir }: Place): LogError {
  return new LogError("LOG_NOT_FOUND", `There is no log in ${dir}. Check the path.`);
}

function compare(place: Place, manifest: Manifest | undefined, initialOffset: number): Inventory {
  const files = listSegmentFiles(place);
  const listed = manifest === undefined ? [] : segmentsOf(manifest);
  const present = new Set(files.map(({ file }) => file));
  const stems = new Set(listed.map(stemOf));
  const unlisted = files.filter((file) => !stems.has(stemOf(file)) || file.file.endsWith(".tmp"));
  const missing = listed.filter((segment) => !present.has(storeFileOf(segment)));
  const missingBases = new Set(missing.map(({ baseOffset }) => baseOffset));
  const hasRecords = ({ file }: SegmentFile) => sizeOf(place, file) > EMPTY_SEGMENT_BYTES;
  const isStray = (store: SegmentFile): boolean => {
    // Only an unfinished creation leaves a store with no manifest, empty and at the initial offset.
    if (manifest === undefined) return store.baseOffset > initialOffset || hasRecords(store);
    // A roll lists its new segment before the first append to it.
    if (store.baseOffset > manifest.active.baseOffset) return hasRecords(store);
    // A rewrite is listed before what it replaces is removed.
    const standsIn = missingBases.has(store.baseOffset);
    return standsIn && store.generation > manifest.revision && hasRecords(store);
  };
  const strays = new Set(unlisted.filter((file) => file.isStore && isStray(file)));
  const leftovers = unlisted.filter((file) => !strays.has(file));
  return { manifest, missing, leftovers, strays: [...strays] };
}
