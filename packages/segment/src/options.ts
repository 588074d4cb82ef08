import { checkInteger, checkKeys, describeValue, LogError } from "@log/errors";
import type { FileSystem } from "@log/fs";
import type { IndexFactory } from "@log/index";

export interface CommonOptions {
  /** The lowest offset that the segment can hold. 0 by default. Pass the same at every open. */
  baseOffset?: number;
  fs?: FileSystem;
  index?: IndexFactory;
  /** Hears of an index that failed and was replaced by one in memory. A warning by default. */
  onError?: (error: LogError) => void;
}

/** Checks the path and the common options, and refuses any others than those in `more`. */
export function checkCommon(path: unknown, options: CommonOptions, more: string[]): void {
  if (typeof path !== "string" || path === "") {
    throw invalid(`A segment needs the path of its files, not ${describeValue(path)}.`);
  }
  checkKeys("a segment", options, ["baseOffset", "fs", "index", "onError", ...more]);
  checkInteger("baseOffset", options.baseOffset ?? 0);
  if (options.index !== undefined && typeof options.index?.open !== "function") {
    throw invalid(
      `index must be an object such as mmapIndex(), not ${describeValue(options.index)}.`,
    );
  }
}

export function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}
