// Disk space that is held ready for the next commit, so that a full disk can still be trimmed.
import { join } from "node:path";
import { type File, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { sizeOf } from "./files.js";
import { encodeManifest, type Manifest } from "./manifest.js";
import { MANIFEST_FILE, NEXT_MANIFEST_FILE } from "./names.js";

/** Room in the next manifest for one more segment, and then some to give up for its header. */
const SPARE_BYTES = 256;
const BALLAST_BYTES = 8192;

/** Makes the whole reserve, for the commit after a manifest of this size. */
export function reserveAfter(place: Place, manifestBytes: number): void {
  reserveNext(place, manifestBytes + SPARE_BYTES + BALLAST_BYTES);
}

/** A file with no name, which keeps up to `sizeBytes` of the disk until it is closed. */
export function holdSpace({ fs, dir }: Place, sizeBytes: number): File | undefined {
  const path = join(dir, `${MANIFEST_FILE}.tmp`);
  let file: File | undefined;
  try {
    file = fs.open(path, "create");
    fs.removeSync(path);
    writeFully(file, Buffer.alloc(sizeBytes, " "), 0);
  } catch {
    // Only a precaution, and what did fit is held.
  }
  return file;
}

/** Makes up what a full disk has taken from the reserve. Not during a `saveManifest`. */
export function refillReserve(place: Place): void {
  try {
    const sizeBytes = sizeOf(place, MANIFEST_FILE) + SPARE_BYTES + BALLAST_BYTES;
    if (sizeOf(place, NEXT_MANIFEST_FILE) < sizeBytes) reserveNext(place, sizeBytes);
  } catch {
    // Only a precaution, like the reserve itself.
  }
}

/** Frees enough of a full disk to begin a new segment. Not during a `saveManifest`. */
export function dropBallast(place: Place, manifest: Manifest): void {
  reserveNext(place, encodeManifest(manifest).length + SPARE_BYTES);
}

function reserveNext({ fs, dir }: Place, sizeBytes: number): void {
  try {
    const file = fs.open(join(dir, NEXT_MANIFEST_FILE), "create");
    try {
      writeFully(file, Buffer.alloc(sizeBytes, " "), 0);
    } finally {
      file.close();
    }
  } catch {
    // Only a precaution: the next commit makes the file if it has to.
  }
}
