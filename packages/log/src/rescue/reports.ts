import type { FileSystem } from "@log/fs";
import type { TaskOptions } from "../types.js";

export interface RescueOptions extends TaskOptions {
  fs?: FileSystem | undefined;
}

/** Offsets that may have had records. `to` is exclusive, and absent where the end is unknown. */
export interface LostRange {
  from: number;
  to?: number;
}

export interface Damage {
  /** Relative to the log's directory. */
  file: string;
  /** An `"outdated"` file is intact, but older than the files beside it. */
  problem: "damaged" | "missing" | "outdated";
  /** The bytes that cannot be read, in a file that is there. */
  position?: number;
  endPosition?: number;
  lost?: LostRange;
}

export interface VerifyReport {
  /** Whether there is no damage. */
  ok: boolean;
  firstOffset: number;
  nextOffset: number;
  /** Of the intact records from `firstOffset` on. */
  recordCount: number;
  segmentCount: number;
  sizeBytes: number;
  /** An unfinished write at the end, which the next writer cuts. It is not damage. */
  tornBytes: number;
  damage: Damage[];
}

export interface RepairReport {
  /** What was found, and is now mended. Empty if nothing was changed. */
  damage: Damage[];
  lost: LostRange[];
  /** The files in which the damaged bytes are kept, relative to the log's directory. */
  quarantined: string[];
  firstOffset: number;
  nextOffset: number;
}
