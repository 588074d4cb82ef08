import type { CompactOptions, ReadOptions, TaskOptions } from "../types.js";
import {
  checkCallback,
  checkFlag,
  checkKey,
  checkKeys,
  checkSignal,
  invalid,
  optionalInteger,
} from "./checks.js";

const RANGE_OPTIONS = ["from", "to", "follow", "signal"];
export const READ_OPTIONS = [...RANGE_OPTIONS, "reverse", "durable", "key", "limit"];

/** The options of `records` and `batches`, checked. By default, those of every back end. */
export function rangeOf(options: ReadOptions = {}, known: readonly string[] = RANGE_OPTIONS) {
  checkKeys("reading", options, known);
  checkSignal(options.signal);
  const range = {
    from: optionalInteger("from", options.from),
    to: optionalInteger("to", options.to),
    follow: checkFlag("follow", options.follow),
    reverse: checkFlag("reverse", options.reverse),
    durable: checkFlag("durable", options.durable),
    signal: options.signal,
    key: options.key === undefined ? undefined : Buffer.from(checkKey(options.key)),
    limit: optionalInteger("limit", options.limit),
  };
  if (range.reverse && range.follow) throw invalid("A reader cannot follow in reverse.");
  if (range.from !== undefined && range.to !== undefined && range.from > range.to) {
    throw invalid(
      `from (${range.from}) is past to (${range.to}). from is the lower offset, in reverse too.`,
    );
  }
  return range;
}

export type Range = ReturnType<typeof rangeOf>;

export function checkTaskOptions(what: string, options: TaskOptions, more: string[] = []): void {
  checkKeys(what, options, ["signal", "onProgress", ...more]);
  checkSignal(options.signal);
  checkCallback("onProgress", options.onProgress);
}

export function checkCompactOptions(options: CompactOptions): void {
  checkTaskOptions("compact", options, ["tombstoneGraceMs", "memoryBytes"]);
}
