import { join } from "node:path";
import { isLogError, LogError } from "@log/errors";
import { type File, writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { corrupt, isInUse, unlessMissing } from "../support/errors.js";
import { readStart, sizeOf, writeAndSync } from "./files.js";
import { decodeManifest, encodeManifest, type Manifest } from "./manifest.js";
import { MANIFEST_FILE, NEXT_MANIFEST_FILE } from "./names.js";
import { holdSpace, reserveAfter } from "./reserve.js";

/** Enough for about a million segments. */
const MAX_MANIFEST_BYTES = 128 * 1024 * 1024;
/** Covers the checksum and the revision. */
const FINGERPRINT_BYTES = 64;

/** `undefined` if there is none. */
export function loadManifest({ fs, dir }: Place): Manifest | undefined {
  const path = join(dir, MANIFEST_FILE);
  const bytes = readStart(fs, path, MAX_MANIFEST_BYTES);
  if (bytes === undefined) return undefined;
  const manifest = decodeManifest(bytes, path);
  if (manifest === undefined) throw corrupt(`${path} is damaged`);
  return manifest;
}

/** Changes at every update, and is cheap to get however many segments there are. */
export function manifestFingerprint({ fs, dir }: Place): string | undefined {
  return readStart(fs, join(dir, MANIFEST_FILE), FINGERPRINT_BYTES)?.toString("latin1");
}

/**
 * Puts `manifest` in the place of the one on disk, and returns its fingerprint. After `LOG_FAILED`
 * either may be the one there; after any other error it is the old one.
 * @param filesReady Resolves when the files that it lists are durable, unless they are already.
 */
export async function saveManifest(
  place: Place,
  manifest: Manifest,
  filesReady?: Promise<unknown>,
): Promise<string> {
  const { fs, dir } = place;
  const bytes = encodeManifest(manifest);
  if (bytes.length > MAX_MANIFEST_BYTES) {
    throw new LogError(
      "LOG_TOO_LARGE",
      `The log in ${dir} has ${manifest.sealed.length} segments, more than its manifest can list. Trim it, and raise segmentBytes.`,
    );
  }
  const nextPath = join(dir, NEXT_MANIFEST_FILE);
  // Appends go on during an update, and on a full disk would take whatever space it let go of.
  const held: (File | undefined)[] = [];
  try {
    // The old manifest's space is held by keeping it open or, failing that, taken again at once.
    const path = join(dir, MANIFEST_FILE);
    const oldBytes = fs.replacesOpenFiles ? 0 : sizeOf(place, MANIFEST_FILE);
    if (fs.replacesOpenFiles) held.push(unlessMissing(() => fs.open(path, "read")));
    await writeAndSync(openNext(place, nextPath), (file) => {
      const freedBytes = file.size() - bytes.length;
      writeFully(file, bytes, 0);
      file.truncate(bytes.length);
      if (freedBytes > 0) held.push(holdSpace(place, freedBytes));
    });
    await filesReady;
    await replaceManifest(place, nextPath, () => {
      if (oldBytes > 0) held.push(holdSpace(place, oldBytes));
    });
  } finally {
    for (const file of held) file?.close();
  }
  reserveAfter(place, bytes.length);
  return bytes.toString("latin1", 0, FINGERPRINT_BYTES);
}

/** The reserve, unless it is gone or would give the manifest another owner or mode than it has. */
function openNext({ fs, dir }: Place, path: string): File {
  const [next, current] = [path, join(dir, MANIFEST_FILE)].map((one) => fs.inspect?.(one));
  const isAlike =
    next?.uid === current?.uid && next?.gid === current?.gid && next?.mode === current?.mode;
  return (isAlike && unlessMissing(() => fs.open(path, "write"))) || fs.open(path, "create");
}

async function replaceManifest({ fs, dir }: Place, nextPath: string, onRenamed: () => void) {
  let isRenamed = false;
  try {
    await fs.rename(nextPath, join(dir, MANIFEST_FILE));
    isRenamed = true;
    onRenamed();
    await fs.syncDirectory(dir);
  } catch (cause) {
    if (!isRenamed && isInUse(cause)) throw cause;
    if (isLogError(cause, "LOG_FAILED")) throw cause;
    const message = `Cannot tell whether a change to ${dir} took effect. Close and reopen.`;
    throw new LogError("LOG_FAILED", `${message} ${(cause as Error).message}`, { cause });
  }
}
