import { LogError } from "./log-error.js";

const MAX_QUOTED_LENGTH = 60;

/** A caller's value as it may stand in a message: short, and with no control characters. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    const short =
      value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value;
    return JSON.stringify(short).replace(
      /[\u007f-\u009f]/g,
      (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
    );
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

/** Refuses anything but an object whose keys are all `known`. */
export function checkKeys(what: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `The options of ${what} must be an object, not ${describeValue(options)}.`,
    );
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new LogError(
      "LOG_INVALID_ARGUMENT",
      `Unknown option ${describeValue(key)}. ${what} takes: ${known.join(", ")}.`,
    );
  }
}

/** Returns `value` if it is a safe integer from `min` to `max`, and refuses it otherwise. */
export function checkInteger(
  name: string,
  value: unknown,
  min = 0,
  max = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    // Adding zero turns -0 into 0.
    return value + 0;
  }
  const range =
    max < Number.MAX_SAFE_INTEGER ? ` from ${min} to ${max}` : min < 0 ? "" : ` of ${min} or more`;
  throw new LogError(
    "LOG_INVALID_ARGUMENT",
    `${name} must be a safe integer${range}, not ${describeValue(value)}.`,
  );
}
