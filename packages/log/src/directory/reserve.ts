// Disk space that is held ready for the next update of the manifest, so that a full disk can still be trimmed.
import { join } from "node:path";
import { type File, systemError, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { sizeOf } from "./files.js";
import { encodeManifest, type Manifest } from "./manifest.js";
import { MANIFEST_FILE, NEXT_MANIFEST_FILE } from "./names.js";

/** Room in the next manifest to list one more segment. */
const NEW_ROW_BYTES = 256;
/** What `shrinkReserve` gives back to the disk, for the header of a new segment. */
const NEW_SEGMENT_BYTES = 8192;
const PROBE_PIECE_BYTES = 256 * 1024;

/** Makes the whole reserve, for the update after a manifest of this size. */
export function reserveAfter(place: Place, manifestBytes: number): void {
  reserveNext(place, manifestBytes + NEW_ROW_BYTES + NEW_SEGMENT_BYTES);
}

/**
 * Throws unless there is room for `sizeBytes` more. A quota shows only to a write, so it writes and
 * frees that much, but never over half of a disk's free space: other processes write meanwhile.
 */
export function checkRoom({ fs, dir }: Place, sizeBytes: number): void {
  if ((fs.freeBytes?.(dir) ?? Number.POSITIVE_INFINITY) < 2 * sizeBytes) {
    const cause = Object.assign(new Error("ENOSPC: the disk is nearly full"), { code: "ENOSPC" });
    throw systemError("find room in", dir, cause);
  }
  const path = join(dir, `${MANIFEST_FILE}.tmp`);
  const file = fs.open(path, "create");
  try {
    fs.removeSync(path);
    const piece = Buffer.alloc(Math.min(sizeBytes, PROBE_PIECE_BYTES));
    for (let at = 0; at < sizeBytes; at += piece.length) {
      writeFully(file, piece.subarray(0, sizeBytes - at), at);
    }
  } finally {
    file.close();
  }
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
    // Holding space is only a precaution, and whatever did fit stays held.
  }
  return file;
}

/** Makes up what a full disk has taken from the reserve, or returns false. Not during a `saveManifest`. */
export function refillReserve(place: Place): boolean {
  try {
    const sizeBytes = sizeOf(place, MANIFEST_FILE) + NEW_ROW_BYTES + NEW_SEGMENT_BYTES;
    return sizeOf(place, NEXT_MANIFEST_FILE) >= sizeBytes || reserveNext(place, sizeBytes);
  } catch {
    // The reserve is only a precaution, so its failure must not fail the caller.
    return false;
  }
}

/** Frees enough of a full disk to begin a new segment. Not during a `saveManifest`. */
export function shrinkReserve(place: Place, manifest: Manifest): void {
  reserveNext(place, encodeManifest(manifest).length + NEW_ROW_BYTES);
}

function reserveNext({ fs, dir }: Place, sizeBytes: number): boolean {
  try {
    const file = fs.open(join(dir, NEXT_MANIFEST_FILE), "create");
    try {
      writeFully(file, Buffer.alloc(sizeBytes, " "), 0);
    } finally {
      file.close();
    }
    return true;
  } catch {
    // The reserve is only a precaution: the next update makes the file if it has to.
    return false;
  }
}
