// Whatever is made in a log gets the owner and permissions of that log.
import { join } from "node:path";
import { LogError } from "@log/errors";
import { type Access, type FileSystem, systemError } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { systemCodeOf } from "../support/errors.js";
import { listSegmentFiles, MANIFEST_FILE } from "./names.js";

const SET_GROUP_ID = 0o2000;
/** Not allowed, or not something that this file system keeps. */
const REFUSALS = ["EPERM", "EACCES", "EINVAL", "ENOTSUP", "ENOSYS"];

export type Kind = "file" | "directory";

/** What new files and folders are to look like. */
export interface Model {
  readonly file: Partial<Access>;
  readonly directory: Partial<Access>;
  /**
   * For one that could not be given the owner, and has `found`: the mode with which it may stay, or
   * `undefined` if it might shut the owner out.
   */
  modeForGuest(kind: Kind, found: Access, isConsumers: boolean): number | undefined;
}

/** Files take after the manifest, and folders after the directory, with the manifest's owner. */
export function modelOf(place: Place): Model | undefined {
  const { fs, dir } = place;
  const home = fs.setAccess && fs.inspect?.(dir);
  if (!home) return undefined;
  const manifest = fs.inspect?.(join(dir, MANIFEST_FILE));
  // A manifest that root has left in another user's directory says less than the stores do.
  const isInDoubt = manifest === undefined || (manifest.uid === 0 && home.uid !== 0);
  const file = (isInDoubt && lastStoreOf(place)) || manifest;
  if (file === undefined) {
    // A new log is its maker's, unless that is root in somebody else's directory.
    const owner = ownUid(place) === 0 ? { uid: home.uid, gid: home.gid } : {};
    return { file: owner, directory: { ...owner, mode: home.mode }, modeForGuest: asItIs };
  }
  const { uid, gid } = file;
  return {
    file: { uid, gid, mode: (file.mode & 0o777) | 0o600 },
    directory: { uid, gid, mode: home.mode | 0o700 },
    modeForGuest(kind, found, isConsumers) {
      // Root is never shut out.
      if (uid === 0 && (isConsumers || found.uid === home.uid)) return found.mode;
      if (isConsumers) return readableMode(kind, found.mode, home.mode);
      // A setgid directory says that the log belongs to a group, any of whom may write it.
      const isGroups = (home.mode & SET_GROUP_ID) !== 0 && found.gid === gid;
      return isGroups && (found.mode & 0o060) === 0o060 ? found.mode : undefined;
    },
  };
}

/** The user that this process acts as. Deno wants a permission for the question. */
export function ownUid({ dir }: Place): number | undefined {
  try {
    return process.geteuid?.();
  } catch (cause) {
    throw systemError("check the owner of", dir, cause);
  }
}

export const asItIs: Model["modeForGuest"] = (_kind, { mode }) => mode;

/** The writer must read every consumer, and may not be in its group. */
function readableMode(kind: Kind, mode: number, homeMode: number): number | undefined {
  // Where the log's directory keeps others out, to open a file to them lets in the owner alone.
  if ((homeMode & 0o001) === 0) return mode | (kind === "file" ? 0o004 : 0o007);
  return (mode & 0o004) === 0 ? undefined : mode;
}

/** Makes `path` as like `wanted` as this process may, and returns what it is then. */
export function giveAccess(
  fs: FileSystem,
  path: string,
  wanted: Partial<Access>,
): Access | undefined {
  const found = fs.inspect?.(path);
  if (found === undefined) return undefined;
  const set = (field: keyof Access, value: number | undefined) => {
    if (value === undefined || value === found[field]) return;
    try {
      fs.setAccess?.(path, { [field]: value });
      found[field] = value;
    } catch (error) {
      if (!REFUSALS.includes(systemCodeOf(error))) throw error;
    }
  };
  set("gid", wanted.gid);
  const { mode, gid = found.gid } = wanted;
  // What was meant for the log's group must not go to another.
  set(
    "mode",
    mode === undefined || gid === found.gid ? mode : (mode & ~0o070) | ((mode & 0o7) << 3),
  );
  set("uid", wanted.uid);
  return found;
}

export function notOwner({ dir }: Place, uid: number): LogError {
  return new LogError(
    "LOG_IO",
    `The log in ${dir} belongs to user ${uid}, and this process cannot make files for that user. Run it as that user, or as root.`,
    { cause: Object.assign(new Error("EPERM: operation not permitted"), { code: "EPERM" }) },
  );
}

function lastStoreOf(place: Place): Access | undefined {
  const stores = listSegmentFiles(place).flatMap(({ isStore, file }) => (isStore ? file : []));
  const last = stores.sort().at(-1);
  return last === undefined ? undefined : place.fs.inspect?.(join(place.dir, last));
}
