import { join } from "node:path";
import { isLogError, LogError } from "@log/errors";
import { type File, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { corrupt, unlessMissing } from "../support/errors.js";
import { readStart, writeAndSync } from "./files.js";
import { decodeManifest, encodeManifest, type Manifest } from "./manifest.js";

export const MANIFEST_FILE = "log.manifest";
/** Where the next manifest is written. Its blocks are held ready, so that a full disk can be trimmed. */
export const NEXT_MANIFEST_FILE = "log.manifest.next";

/** Enough for about a million segments. */
const MAX_MANIFEST_BYTES = 128 * 1024 * 1024;
/** Covers the checksum and the revision. */
const FINGERPRINT_BYTES = 64;
/** Room in the next manifest for one more segment, and then some to give up for its header. */
const SPARE_BYTES = 256;
const BALLAST_BYTES = 8192;

/** `undefined` if there is none. */
export function loadManifest({ fs, dir }: Place): Manifest | undefined {
  const path = join(dir, MANIFEST_FILE);
  const bytes = readStart(fs, path, MAX_MANIFEST_BYTES);
  if (bytes === undefined) return undefined;
  const manifest = decodeManifest(bytes, path);
  if (manifest === undefined) throw corrupt(`${path} is damaged`);
  return manifest;
}

/** Changes at every commit, and is cheap to get however many segments there are. */
export function manifestFingerprint({ fs, dir }: Place): string | undefined {
  return readStart(fs, join(dir, MANIFEST_FILE), FINGERPRINT_BYTES)?.toString("latin1");
}

/**
 * Commits `manifest`. The files that it lists must be durable already. After `LOG_FAILED` either
 * manifest may be the one on disk; after any other error it is the old one.
 */
export async function saveManifest(place: Place, manifest: Manifest): Promise<void> {
  const { fs, dir } = place;
  const bytes = encodeManifest(manifest);
  const nextPath = join(dir, NEXT_MANIFEST_FILE);
  // Appends go on during a commit, and on a full disk would take whatever space it let go of.
  const held: (File | undefined)[] = [];
  try {
    held.push(unlessMissing(() => fs.open(join(dir, MANIFEST_FILE), "read")));
    const next = unlessMissing(() => fs.open(nextPath, "write")) ?? fs.open(nextPath, "create");
    await writeAndSync(next, (file) => {
      const freedBytes = file.size() - bytes.length;
      writeFully(file, bytes, 0);
      file.truncate(bytes.length);
      if (freedBytes > 0) held.push(holdSpace(place, freedBytes));
    });
    await replaceManifest(place, nextPath);
  } finally {
    for (const file of held) file?.close();
  }
  reserveNext(place, bytes.length + SPARE_BYTES + BALLAST_BYTES);
}

async function replaceManifest({ fs, dir }: Place, nextPath: string): Promise<void> {
  try {
    await fs.rename(nextPath, join(dir, MANIFEST_FILE));
    await fs.syncDirectory(dir);
  } catch (cause) {
    if (isLogError(cause, "LOG_FAILED")) throw cause;
    const message = `Cannot tell whether a change to ${dir} took effect. Close and reopen.`;
    throw new LogError("LOG_FAILED", `${message} ${(cause as Error).message}`, { cause });
  }
}

/** A file with no name, which keeps up to `sizeBytes` of the disk until it is closed. */
function holdSpace({ fs, dir }: Place, sizeBytes: number): File | undefined {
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
  const sizeOf = (file: string) => place.fs.stat(join(place.dir, file))?.sizeBytes ?? 0;
  try {
    const sizeBytes = sizeOf(MANIFEST_FILE) + SPARE_BYTES + BALLAST_BYTES;
    if (sizeOf(NEXT_MANIFEST_FILE) < sizeBytes) reserveNext(place, sizeBytes);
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
