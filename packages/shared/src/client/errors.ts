import { isLogError, LogError } from "@log/errors";
import { MAX_BODY_BYTES, MAX_RECORDS } from "../wire/limits.js";

const UNSURE = "This append may have been stored, or may yet be: look before you repeat it.";

/** For a call that no holder has seen. It keeps the code of its reason. */
export function notStored(reason: unknown): unknown {
  if (!isLogError(reason)) return reason;
  const { code, message, cause } = reason;
  return new LogError(code, `${message} This append was not stored.`, { cause });
}

export function perhapsStored(reason: unknown): LogError {
  const message = isLogError(reason) ? reason.message : String(reason);
  return new LogError("LOG_IO", `${message} ${UNSURE}`, { cause: reason });
}

export function forgotten(): LogError {
  return new LogError(
    "LOG_IO",
    `The log's holder changed, and so many new producers came meanwhile that the log may have forgotten this one. ${UNSURE}`,
  );
}

export function busy(pendingBytes: number, costBytes: number, maxBytes: number): LogError {
  return new LogError(
    "LOG_BUSY",
    `${pendingBytes} bytes of appends are waiting for the log's holder, and ${costBytes} more would pass maxPendingBytes (${maxBytes}). Await an earlier append, then try again.`,
  );
}

export function tooLarge(sizeBytes: number): LogError {
  const message = `A batch of ${sizeBytes} bytes is over the limit of ${MAX_BODY_BYTES}. Split it.`;
  return new LogError("LOG_TOO_LARGE", message);
}

export function tooMany(count: number): LogError {
  const message = `A batch of ${count} records is over a shared log's limit of ${MAX_RECORDS}. Split it.`;
  return new LogError("LOG_TOO_LARGE", message);
}
