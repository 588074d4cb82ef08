import type { ConsumerOptions, RecordHandler, RunOptions } from "../commit-log.js";
import {
  checkCallback,
  checkFlag,
  checkKeys,
  checkSignal,
  describe,
  invalid,
  optionalInteger,
  optionalLimit,
} from "./checks.js";

const RUN_OPTIONS: (keyof RunOptions)[] = [
  "concurrency",
  "retries",
  "onFailure",
  "follow",
  "signal",
];
const MAX_CONCURRENCY = 10_000;
const DEFAULT_RETRIES = 3;

/** The options of `consumer`, checked and complete. */
export function consumerSettingsOf(options: ConsumerOptions = {}): { lockTimeoutMs: number } {
  checkKeys("consumer", options, ["lockTimeoutMs"]);
  return { lockTimeoutMs: optionalLimit("lockTimeoutMs", options.lockTimeoutMs) ?? 0 };
}

/** The arguments of `run`, checked and complete. */
export function runSettingsOf<T>(handler: RecordHandler<T>, options: RunOptions<T> = {}) {
  if (typeof handler !== "function") {
    throw invalid(`run takes a function that handles a record, not ${describe(handler)}.`);
  }
  checkKeys("run", options, RUN_OPTIONS);
  checkCallback("onFailure", options.onFailure);
  checkSignal(options.signal);
  return {
    handler,
    concurrency: optionalInteger("concurrency", options.concurrency, 1, MAX_CONCURRENCY) ?? 1,
    retries: optionalLimit("retries", options.retries) ?? DEFAULT_RETRIES,
    onFailure: options.onFailure,
    follow: options.follow === undefined || checkFlag("follow", options.follow),
    signal: options.signal,
  };
}

export type RunSettings<T> = ReturnType<typeof runSettingsOf<T>>;
