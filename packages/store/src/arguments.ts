import { isUint8Array } from "node:util/types";
import { checkInteger, checkKeys, describeValue, LogError } from "@log/errors";
import type { AllocationOptions } from "./allocator.js";
import { ENTRY_OVERHEAD_BYTES, MAX_PAYLOAD_BYTES } from "./entry.js";

export function checkPath(path: unknown): void {
  if (typeof path === "string" && path !== "") return;
  throw invalid(`A store needs the path of its file, not ${describeValue(path)}.`);
}

export function checkBytes(what: string, bytes: unknown): void {
  if (!isUint8Array(bytes))
    throw invalid(`${what} must be a Uint8Array, not ${describeValue(bytes)}.`);
}

/** Checks a batch, and returns what it will add to a store. */
export function measure(payloads: readonly Uint8Array[]): number {
  if (!Array.isArray(payloads))
    throw invalid(`A batch is an array, not ${describeValue(payloads)}.`);
  let batchBytes = 0;
  for (const payload of payloads) {
    checkBytes("An entry", payload);
    batchBytes += ENTRY_OVERHEAD_BYTES + payload.length;
  }
  if (batchBytes <= MAX_PAYLOAD_BYTES) return batchBytes;
  throw new LogError("LOG_TOO_LARGE", `A batch of ${batchBytes} bytes is too large. Split it.`);
}

function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}

export function checkAllocation(options: AllocationOptions): void {
  checkKeys("allocateAhead", options, ["upToBytes", "isMapped"]);
  checkInteger("allocateAhead.upToBytes", options.upToBytes);
  const { isMapped = false } = options;
  if (typeof isMapped === "boolean") return;
  throw invalid(`allocateAhead.isMapped must be true or false, not ${describeValue(isMapped)}.`);
}
