import { dirname, join } from "node:path";
import { LogError } from "@log/errors";
import { describe } from "../arguments/checks.js";
import type { Place } from "../arguments/settings.js";
import { FileLock } from "../directory/locks.js";
import { CONSUMERS_DIRECTORY } from "../directory/names.js";
import { corrupt, systemCodeOf } from "../support/errors.js";
import type { TimeSlice } from "../support/time-slice.js";
import {
  CONSUMER_FILE,
  type Commit,
  consumerPath,
  isWholeAt,
  mendPositionFile,
  readPositionFile,
  type Stored,
} from "./position-file.js";

export type ConsumerFile = Stored & { path: string };

/** Every consumer's file, damaged or not, in any order. */
export async function* consumerFiles(place: Place, slice: TimeSlice): AsyncGenerator<ConsumerFile> {
  const directory = join(place.dir, CONSUMERS_DIRECTORY);
  if (place.fs.stat(directory)?.kind !== "directory") return;
  for (const name of place.fs.list(directory)) {
    if (!CONSUMER_FILE.test(name)) continue;
    await slice.turn("chore");
    const file = readConsumerFile(place, join(directory, name));
    if (file !== undefined) yield file;
  }
}

/** `undefined` if there is none. */
export function readConsumerFile({ fs }: Place, path: string): ConsumerFile | undefined {
  const stored = readPositionFile(fs, path);
  return stored && { ...stored, path };
}

/** The consumers' files that `isWanted` picks, by path. */
export async function findConsumerFiles(
  place: Place,
  slice: TimeSlice,
  isWanted: (file: ConsumerFile) => boolean,
): Promise<ConsumerFile[]> {
  const found: ConsumerFile[] = [];
  for await (const file of consumerFiles(place, slice)) if (isWanted(file)) found.push(file);
  return found.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Every consumer's last commit, by name. */
export async function listConsumers(place: Place, slice: TimeSlice): Promise<Commit[]> {
  const commits: Commit[] = [];
  for await (const file of consumerFiles(place, slice)) commits.push(commitIn(file));
  return commits.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function commitIn({ commit, path }: ConsumerFile): Commit {
  if (commit !== undefined) return commit;
  throw corrupt(`${path}, which holds a consumer's position, is damaged`);
}

/** `undefined` if it is held. The lock has a file of its own, since the other one gets replaced. */
function tryLockConsumer({ fs }: Place, path: string): FileLock | undefined {
  return FileLock.take(fs, `${path}.lock`);
}

export function lockConsumer(place: Place, name: string): FileLock {
  const lock = tryLockConsumer(place, consumerPath(place, name));
  if (lock !== undefined) return lock;
  throw new LogError(
    "LOG_LOCKED",
    `The consumer ${describe(name)} of ${place.dir} is open elsewhere. Close that one first.`,
  );
}

export async function deleteConsumer(place: Place, name: string): Promise<boolean> {
  const { fs } = place;
  const path = consumerPath(place, name);
  if (fs.stat(path) === undefined) return false;
  const lock = lockConsumer(place, name);
  try {
    await fs.remove(path);
    await fs.syncDirectory(dirname(path));
    await fs.remove(`${path}.lock`);
    return true;
  } finally {
    lock.release();
  }
}

/**
 * Finishes commits that were cut short, and moves consumers that are past `nextOffset` back to it.
 * Commits follow syncs, so only lost disk writes leave one there, but it would skip new records.
 * Returns the names of those that moved.
 */
export async function mendConsumers(
  place: Place,
  slice: TimeSlice,
  nextOffset: number,
): Promise<string[]> {
  const rewound: string[] = [];
  for await (const found of consumerFiles(place, slice)) {
    if (found.commit === undefined) continue;
    if (isWholeAt(found, Math.min(found.commit.position, nextOffset))) continue;
    let lock: FileLock | undefined;
    try {
      lock = tryLockConsumer(place, found.path);
      if (lock === undefined) continue;
      const last = readPositionFile(place.fs, found.path)?.commit ?? found.commit;
      await mendPositionFile(place.fs, found.path, last, Math.min(last.position, nextOffset));
      if (last.position > nextOffset) rewound.push(last.name);
    } catch (error) {
      // Another user's consumer is mended when that user next opens it.
      if (!["EACCES", "EBADF"].includes(systemCodeOf(error)) || found.commit.position > nextOffset)
        throw error;
    } finally {
      lock?.release();
    }
  }
  return rewound.sort();
}
