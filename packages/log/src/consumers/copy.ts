// Consumers' positions, on their way into a backup.

import { join } from "node:path";
import { writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { writeAndSync } from "../directory/files.js";
import { CONSUMERS_DIRECTORY } from "../directory/names.js";
import type { Reader } from "../read/reader.js";
import type { Task } from "../support/task.js";
import { MAX_OVERLAPPING_SYNCS } from "./host.js";
import { type Commit, consumerPath, encodePositionFile } from "./position-file.js";
import { commitIn, listConsumers, readConsumerFile } from "./registry.js";

/** Every consumer's position. None looks overtaken just because a trim came while they were read. */
export async function snapshotConsumers(place: Place, reader: Reader): Promise<Commit[]> {
  const { firstOffset } = reader;
  const commits = await listConsumers(place, reader.slice);
  return commits.flatMap((commit) => {
    if (commit.position < firstOffset || commit.position >= reader.firstOffset) return commit;
    const file = readConsumerFile(place, consumerPath(place, commit.name));
    return file === undefined ? [] : commitIn(file);
  });
}

/** The files are written in place, since nothing opens `target` before it has its manifest. */
export async function copyConsumers(target: Place, commits: Commit[], task: Task): Promise<void> {
  if (commits.length === 0) return;
  const { fs } = target;
  const directory = join(target.dir, CONSUMERS_DIRECTORY);
  fs.makeDirectory(directory);
  const write = async ({ name, position }: Commit) => {
    await task.pause();
    await writeAndSync(fs.open(consumerPath(target, name), "create"), (file) =>
      writeFully(file, encodePositionFile(name, position), 0),
    );
  };
  for (let at = 0; at < commits.length; at += MAX_OVERLAPPING_SYNCS) {
    const writes = commits.slice(at, at + MAX_OVERLAPPING_SYNCS).map(write);
    // After a failure the others must be over before the copy is removed.
    await Promise.allSettled(writes);
    await Promise.all(writes);
  }
  await fs.syncDirectory(directory);
}
