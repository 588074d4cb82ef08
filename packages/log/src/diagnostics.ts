import { type Channel, channel } from "node:diagnostics_channel";
import { inMicrotask } from "./support/turns.js";
import type { Recovery } from "./types.js";

/** The messages that logs publish through `node:diagnostics_channel`, by channel name. */
export interface Diagnostics {
  /** A segment is sealed, and the next begins at `baseOffset`. */
  "log:roll": { dir: string; baseOffset: number; sealedBytes: number; durationMs: number };
  "log:sync": { dir: string; durableOffset: number; durationMs: number };
  /** A writer has opened an existing log. */
  "log:recovery": { dir: string } & Recovery;
  /** Records or segments have been removed. */
  "log:cleanup": {
    dir: string;
    reason: "truncate" | "retention" | "compaction";
    firstOffset: number;
    removedSegments: number;
    freedBytes: number;
  };
  /** A sealed segment has been replaced by a compressed copy of `sizeBytes`. */
  "log:repack": {
    dir: string;
    baseOffset: number;
    sizeBytes: number;
    freedBytes: number;
    durationMs: number;
  };
}

function publisher<Name extends keyof Diagnostics>(name: Name) {
  let opened: Channel | undefined;
  return (message: Diagnostics[Name]): void => {
    opened ??= channel(name);
    const target = opened;
    // On a stack of its own, so that a subscriber who calls the log finds it between two steps.
    if (target.hasSubscribers) inMicrotask(() => target.publish(message));
  };
}

export const publish = {
  roll: publisher("log:roll"),
  sync: publisher("log:sync"),
  recovery: publisher("log:recovery"),
  cleanup: publisher("log:cleanup"),
  repack: publisher("log:repack"),
};
