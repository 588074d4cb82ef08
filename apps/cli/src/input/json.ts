import { BadInput } from "./bad-input.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function parseObject(text: string): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new BadInput(`is not JSON: ${(error as Error).message}.`);
  }
  if (isObject(value)) return value;
  throw new BadInput("is not a JSON object.");
}

export function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte === 0x20 || byte === 0x09 || byte === 0x0d);
}

/** JSON can spell half a surrogate pair, which UTF-8 would silently turn into U+FFFD. */
export function bytesOfText(text: string, what: string): Buffer {
  if (!/\p{Surrogate}/u.test(text)) return Buffer.from(text);
  throw new BadInput(`has half a surrogate pair in its ${what}, which UTF-8 cannot hold.`);
}
