import { type FileSystem, nodeFs } from "@log/log";
import { slowFs } from "@log/testing";

/** The real disk, with `syncMs` added to each fsync. */
export function fsWith(syncMs: number): FileSystem {
  return syncMs === 0 ? nodeFs() : slowFs({ syncMs });
}
