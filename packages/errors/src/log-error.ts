/** What went wrong. Codes are stable; messages are for people and may change. */
export type LogErrorCode =
  | "LOG_OUT_OF_RANGE"
  | "LOG_COMPACTED"
  | "LOG_LOCKED"
  | "LOG_CLOSED"
  | "LOG_READ_ONLY"
  | "LOG_NOT_FOUND"
  | "LOG_CORRUPT"
  | "LOG_UNSUPPORTED_FORMAT"
  | "LOG_TOO_LARGE"
  | "LOG_CONFLICT"
  | "LOG_BUSY"
  | "LOG_INVALID_ARGUMENT"
  | "LOG_IO"
  | "LOG_FAILED";

const BRAND = Symbol.for("@log/errors");

/** Every failure of the log's own. The system's error, if there was one, is the `cause`. */
export class LogError extends Error {
  readonly code: LogErrorCode;

  constructor(code: LogErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  /** One program can load this class twice, as ESM and as CommonJS. Both copies count. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` tells a subclass from LogError itself
    if (this !== LogError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

Object.defineProperties(LogError.prototype, {
  name: { value: "LogError", writable: true, configurable: true },
  [BRAND]: { value: true },
});

/** Whether `error` is a {@link LogError}, and has `code` if one is given. */
export function isLogError(error: unknown, code?: LogErrorCode): error is LogError {
  return error instanceof LogError && (code === undefined || error.code === code);
}
