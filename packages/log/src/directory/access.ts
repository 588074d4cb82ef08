// Whatever is made in a log gets the owner and permissions of that log.
import { join } from "node:path";
import { LogError } from "@log/errors";
import type { Access, FileSystem } from "@log/fs";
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
  /** Whether it is wrong to leave one with another owner, who then has `found`. */
  insists(kind: Kind, found: Access, isConsumers: boolean): boolean;
}

/** Files take after the manifest, and folders after the directory, with the manifest's owner. */
export function modelOf(place: Place): Model | undefined {
  const { fs, dir } = place;
  const home = fs.setAccess && fs.inspect?.(dir);
  if (!home) return undefined;
  const file = fs.inspect?.(join(dir, MANIFEST_FILE)) ?? firstStoreOf(place);
  if (file === undefined) {
    // A new log is its maker's, unless that is root in somebody else's directory.
    const owner = process.geteuid?.() === 0 ? { uid: home.uid, gid: home.gid } : {};
    return { file: owner, directory: { ...owner, mode: home.mode }, insists: () => false };
  }
  const { uid, gid } = file;
  return {
    file: { uid, gid, mode: (file.mode & 0o777) | 0o600 },
    directory: { uid, gid, mode: home.mode | 0o700 },
    insists(kind, found, isConsumers) {
      const ownerGets = found.gid === gid ? found.mode >> 3 : found.mode;
      const grants = (bits: number) => (ownerGets & bits) === bits;
      // A setgid directory says that the log belongs to a group, any of whom may write it.
      const isGroups = (home.mode & SET_GROUP_ID) !== 0 && found.gid === gid && grants(0o6);
      // Whoever may write in the consumers' folder may keep a position there, if the writer can read it.
      const isGuests = isConsumers && (uid === 0 || grants(kind === "file" ? 0o4 : 0o7));
      return found.uid !== home.uid && !isGroups && !isGuests;
    },
  };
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

/** For a log that is being made, or has lost its manifest. */
function firstStoreOf(place: Place): Access | undefined {
  const store = listSegmentFiles(place).find(({ isStore }) => isStore);
  return store && place.fs.inspect?.(join(place.dir, store.file));
}
