import { BadInput } from "./bad-input.js";
import { LONE_SURROGATE } from "./encoding/utf16.js";
import { ARRAY_ADVICE, opensArray } from "./json-array.js";

export type JsonObject = Record<string, unknown>;

/** What often stands among JSON lines, and the parser's own message would not name. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^\{$/, "begins a JSON object of several lines. To get it on one, use jq -c."],
  [/^```/, "is not JSON, but a Markdown code fence. Remove it."],
  [/^(?:\/\/|\/\*|#)/, "is not JSON, which has no comments. Remove it."],
  [/^\{.*,\s*\}?$/, "is not JSON: it has a comma with nothing after it."],
];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function parseObject(text: string): JsonObject {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (opensArray(text)) throw new BadInput(`begins a JSON array, ${ARRAY_ADVICE}`);
    const [, problem] = NEAR_MISSES.find(([pattern]) => pattern.test(text.trim())) ?? [];
    throw new BadInput(problem ?? `is not JSON: ${(error as Error).message}.`);
  }
  if (isObject(value)) return value;
  if (Array.isArray(value)) throw new BadInput(`is a JSON array, ${ARRAY_ADVICE}`);
  throw new BadInput("is not a JSON object.");
}

export function isBlank(line: Buffer): boolean {
  return line.every((byte) => byte === 0x20 || byte === 0x09 || byte === 0x0d);
}

/** JSON can spell half a surrogate pair, which UTF-8 would silently turn into U+FFFD. */
export function bytesOfText(text: string, what: string): Buffer {
  if (!LONE_SURROGATE.test(text)) return Buffer.from(text);
  throw new BadInput(`has half a surrogate pair in its ${what}, which UTF-8 cannot hold.`);
}
