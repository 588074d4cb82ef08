import { resolve } from "node:path";
import { LogError } from "@log/errors";

const MAX_QUOTED_LENGTH = 60;

export function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}

/** A caller's value as it may stand in a message: short, and with no control characters. */
export function describe(value: unknown): string {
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
    throw invalid(`The options of ${what} must be an object, not ${describe(options)}.`);
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw invalid(`Unknown option ${describe(key)}. ${what} takes: ${known.join(", ")}.`);
  }
}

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
  throw invalid(`${name} must be a safe integer${range}, not ${describe(value)}.`);
}

export function optionalInteger(name: string, value: unknown, min?: number, max?: number) {
  return value === undefined ? undefined : checkInteger(name, value, min, max);
}

export function checkFlag(name: string, value: unknown): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw invalid(`${name} must be true or false, not ${describe(value)}.`);
}

export function checkString(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw invalid(`${name} must be a string, not ${describe(value)}.`);
}

export function checkCallback(name: string, value: unknown): void {
  if (value === undefined || typeof value === "function") return;
  throw invalid(`${name} must be a function, not ${describe(value)}.`);
}

/** Refuses anything but `undefined` or an object that has all the `methods`. */
export function checkMethods(name: string, value: unknown, methods: string[], example: string) {
  if (value === undefined) return;
  const isObject = typeof value === "object" && value !== null;
  if (isObject && methods.every((method) => typeof Reflect.get(value, method) === "function")) {
    return;
  }
  throw invalid(`${name} must be an object such as ${example}, not ${describe(value)}.`);
}

export function checkSignal(signal: unknown): void {
  checkMethods("signal", signal, ["addEventListener", "throwIfAborted"], "an AbortSignal");
}

/** Makes the path absolute, so that a later change of working directory does not move the log. */
export function checkDirectory(path: unknown): string {
  if (typeof path === "string" && path !== "" && !path.includes("\0")) return resolve(path);
  throw invalid(`A directory must be given as a path, not ${describe(path)}.`);
}
