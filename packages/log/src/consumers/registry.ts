import { dirname, join } from "node:path";
import { LogError } from "@log/errors";
import type { Lock } from "@log/fs";
import { describe } from "../arguments/checks.js";
import type { Place } from "../arguments/settings.js";
import { corrupt, unlessMissing } from "../support/errors.js";
import {
  CONSUMER_FILE,
  CONSUMERS_DIRECTORY,
  type Commit,
  consumerPath,
  isSettledAt,
  mendPositionFile,
  readPositionFile,
  type Stored,
} from "./position-file.js";

/** Every consumer's file, damaged or not. */
export function readConsumerFiles({ fs, dir }: Place): (Stored & { path: string })[] {
  const directory = join(dir, CONSUMERS_DIRECTORY);
  if (fs.stat(directory)?.kind !== "directory") return [];
  return fs
    .list(directory)
    .filter((file) => CONSUMER_FILE.test(file))
    .sort()
    .flatMap((file) => {
      const path = join(directory, file);
      const stored = readPositionFile(fs, path);
      return stored === undefined ? [] : { ...stored, path };
    });
}

/** Every consumer's last commit, by name. */
export function listConsumers(place: Place): Commit[] {
  return readConsumerFiles(place)
    .map(({ commit, path }) => commit ?? throwDamaged(path))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Below this offset no consumer needs a record, even after a power loss. `Infinity` with none. */
export function consumedOffset(place: Place): number {
  return readConsumerFiles(place).reduce(
    (lowest, { commit, certainPosition, path }) =>
      commit === undefined ? throwDamaged(path) : Math.min(lowest, certainPosition),
    Number.POSITIVE_INFINITY,
  );
}

export function throwDamaged(path: string): never {
  throw corrupt(`${path}, which holds a consumer's position, is damaged`);
}

/** `undefined` if it is held. The lock has a file of its own, since the other one gets replaced. */
export function tryLockConsumer({ fs }: Place, path: string): Lock | undefined {
  if (fs.stat(`${path}.lock`) === undefined) fs.open(`${path}.lock`, "create").close();
  return unlessMissing(() => fs.lock(`${path}.lock`));
}

export function lockConsumer(place: Place, name: string): Lock {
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
export async function mendConsumers(place: Place, nextOffset: number): Promise<string[]> {
  const rewound: string[] = [];
  for (const found of readConsumerFiles(place)) {
    if (found.commit === undefined) continue;
    if (isSettledAt(found, Math.min(found.commit.position, nextOffset))) continue;
    const lock = tryLockConsumer(place, found.path);
    if (lock === undefined) continue;
    try {
      const last = readPositionFile(place.fs, found.path)?.commit ?? found.commit;
      await mendPositionFile(place.fs, found.path, last, Math.min(last.position, nextOffset));
      if (last.position > nextOffset) rewound.push(last.name);
    } finally {
      lock.release();
    }
  }
  return rewound;
}
