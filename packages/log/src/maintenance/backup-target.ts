import { join } from "node:path";
import { invalid } from "../arguments/checks.js";
import type { Place } from "../arguments/settings.js";
import { asItIs, giveAccess, type Model, modelOf } from "../directory/access.js";
import { BoundDirectory } from "../directory/bound-directory.js";
import { ensureDirectory } from "../directory/files.js";
import { WriterLock } from "../directory/locks.js";
import { CONSUMERS_DIRECTORY, LOCK_FILE } from "../directory/names.js";

/** Makes or takes an empty directory for a backup of `source`, as private as that, and locks it. */
export async function takeTarget(source: Place, dir: string) {
  const { fs } = source;
  const isNew = fs.stat(dir) === undefined;
  await ensureDirectory(fs, dir);
  checkEmpty({ fs, dir });
  const model = makePrivate(source, dir, isNew);
  const target = new BoundDirectory({ fs, dir }, "LOG_FAILED", () => model);
  const lock = new WriterLock(target);
  try {
    checkEmpty(target);
    return { target, lock };
  } catch (error) {
    lock.release();
    throw error;
  }
}

function checkEmpty({ fs, dir }: Place): void {
  // The lock file and an empty folder of consumers are what an earlier attempt leaves.
  const isHarmless = (name: string) =>
    name === "lost+found" ||
    name === LOCK_FILE ||
    (name === CONSUMERS_DIRECTORY && fs.list(join(dir, name)).length === 0);
  if (fs.list(dir).every(isHarmless)) return;
  throw invalid(`${dir} is not empty. A backup needs a new or empty directory.`);
}

/** Returns what the copy's files are to look like. Where the owner cannot be kept, they are ours. */
function makePrivate(source: Place, dir: string, isNew: boolean): Model | undefined {
  const model = modelOf(source);
  const before = source.fs.inspect?.(dir);
  if (model === undefined || before === undefined) return undefined;
  const { mode: sourceMode = 0o777 } = model.directory;
  // A directory that was there is never opened up.
  const mode = isNew ? sourceMode : before.mode & (sourceMode | 0o7000);
  // The dot leads through a symbolic link, which the caller may have named on purpose.
  const found = giveAccess(source.fs, `${dir}/.`, { ...model.directory, mode });
  // If the directory cannot keep out those whom the source's keeps out, its files must.
  const letIn = (found?.mode ?? 0) & ~sourceMode & 0o011;
  const closed = letIn * 0o7;
  return {
    file: { ...model.file, mode: (model.file.mode ?? 0o600) & ~closed },
    directory: { ...model.directory, mode: sourceMode & ~closed },
    modeForGuest: asItIs,
  };
}
