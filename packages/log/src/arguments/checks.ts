import { resolve } from "node:path";
import { isUint8Array } from "node:util/types";
import { checkInteger, checkKeys, describeValue as describe, LogError } from "@log/errors";

export { checkInteger, checkKeys, describe };

export function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}

export function optionalInteger(name: string, value: unknown, min?: number, max?: number) {
  return value === undefined ? undefined : checkInteger(name, value, min, max);
}

/** A count or a time, which `Infinity` leaves open. */
export function optionalLimit(name: string, value: unknown): number | undefined {
  if (value === undefined || value === Number.POSITIVE_INFINITY) return value;
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return value;
  throw invalid(
    `${name} must be a safe integer of 0 or more, or Infinity, not ${describe(value)}.`,
  );
}

export function checkFlag(name: string, value: unknown): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw invalid(`${name} must be true or false, not ${describe(value)}.`);
}

export function checkString(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw invalid(`${name} must be a string, not ${describe(value)}.`);
}

export function checkKey(key: unknown): Uint8Array | string {
  if (typeof key === "string" || isUint8Array(key)) return key;
  throw invalid(`A key must be a Uint8Array or a string, not ${describe(key)}.`);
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
