import type { LogError } from "./log-error.js";

/** Raises `error` as a process warning, for a failure that has no caller to tell. */
export function emitWarning(error: LogError): void {
  try {
    process.emitWarning(error);
  } catch {
    // Node refuses an Error of another realm, such as the one in which Jest runs a test.
    process.emitWarning(error.message, { type: error.name, code: error.code });
  }
}
