// `@log/log/backend`: what another back end of `CommitLog` needs in order to take the same
// arguments and give the same errors as the one on files, and what `@log/shared` needs of that.
import * as checks from "./arguments/checks.js";
import * as range from "./arguments/range.js";
import type { Log } from "./log.js";
import type { Sharing } from "./sharing.js";
import * as serial from "./support/serial.js";
import type { LogOptions } from "./types.js";

export { consumerSettingsOf } from "./arguments/consuming.js";
export { rangeOf } from "./arguments/range.js";
export { RecordCodec } from "./arguments/record-codec.js";
export { checkName } from "./consumers/consumer.js";
export { OneByOne } from "./read/one-by-one.js";
export { Runner } from "./run/runner.js";
export type { Call, Hold, Sharing } from "./sharing.js";
export { onAbort } from "./support/abort.js";
export { closed, outOfRange } from "./support/errors.js";
export { KeepAlive } from "./support/keep-alive.js";
export { waitForLock } from "./support/lock-wait.js";
export { atIntervals } from "./support/timers.js";
export { letCallersRun } from "./support/turns.js";

/**
 * Checks `options`, and opens nothing yet.
 * @param logClass `Log`, which this entry point would else have to hold a second copy of.
 * @param ownOptions The names of the options that the caller checks itself.
 */
export function sharingOf<T>(
  logClass: typeof Log,
  dir: string,
  options: LogOptions<T>,
  ownOptions: readonly string[],
): Sharing<T> {
  return logClass.sharing(dir, options, ownOptions);
}

// What follows is no part of being a back end. It stays for the programs that use it.

/** @deprecated A general helper, meant for this project's own packages. */
export const checkCallback = checks.checkCallback;
/** @deprecated A general helper, meant for this project's own packages. */
export const checkFlag = checks.checkFlag;
/** @deprecated A general helper, meant for this project's own packages. */
export const checkMethods = checks.checkMethods;
/** @deprecated A general helper, meant for this project's own packages. */
export const optionalInteger = checks.optionalInteger;
/** @deprecated A general helper, meant for this project's own packages. */
export const checkTaskOptions = range.checkTaskOptions;
/** @deprecated A general helper, meant for this project's own packages. */
export class Serial extends serial.Serial {}
