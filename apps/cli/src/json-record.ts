// The form in which `read --json` writes a record and `append --json` takes it.
import { isUtf8 } from "node:buffer";
import type { LogRecord } from "@log/log";
import { BadInput } from "./input/bad-input.js";
import { bytesOfBase64 } from "./input/base64.js";
import { headersOf } from "./input/headers.js";
import { bytesOfText, type JsonObject, parseObject } from "./input/json.js";
import { quote } from "./output/format.js";

/** A record of any log: with no value, it is a tombstone. */
export type AnyRecord = LogRecord<Buffer | undefined>;

export interface NewRecord {
  value: Buffer | undefined;
  key?: Buffer | undefined;
  headers?: Record<string, string> | undefined;
  timestamp?: number | undefined;
  offset?: number | undefined;
}

/** The line that `read --bounds` prints before the records, or the one after them. */
export interface Bound {
  bound: (typeof BOUNDS)[number];
  offset: number;
}

const BOUNDS = ["firstOffset", "nextOffset"] as const;
const FIELDS = ["offset", "timestamp", "key", "keyBase64", "headers", "value", "valueBase64"];
const HINT = "To store JSON lines as they are, leave out --json.";

export function recordToJson({ offset, timestamp, key, headers, value }: AnyRecord): string {
  const keyPart = key === undefined ? "" : `${field("key", key)},`;
  const headersPart = headers === undefined ? "" : `"headers":${JSON.stringify(headers)},`;
  const valuePart = value === undefined ? '"value":null' : field("value", value);
  return `{"offset":${offset},"timestamp":${timestamp},${keyPart}${headersPart}${valuePart}}`;
}

export function boundToJson({ bound, offset }: Bound): string {
  return `{"${bound}":${offset}}`;
}

export function parseJsonLine(line: Buffer): NewRecord | Bound {
  if (!isUtf8(line))
    throw new BadInput("is not UTF-8, as JSON must be. Name its encoding with --encoding.");
  const fields = parseObject(line.toString());
  return boundOf(fields) ?? recordOf(fields);
}

function boundOf(fields: JsonObject): Bound | undefined {
  const bound = BOUNDS.find((name) => name in fields);
  if (bound === undefined || Object.keys(fields).length > 1) return undefined;
  const offset = integerOf(fields, bound, 0);
  return offset === undefined ? undefined : { bound, offset };
}

/** Strict, because a field that was passed over would be data silently lost. */
function recordOf(fields: JsonObject): NewRecord {
  for (const name in fields) {
    if (!FIELDS.includes(name)) throw new BadInput(`has the unknown field ${quote(name)}. ${HINT}`);
  }
  const key = bytesOf(fields, "key");
  const value = bytesOf(fields, "value");
  if (value === undefined && fields.value !== null) throw new BadInput(`has no "value". ${HINT}`);
  if (value === undefined && key === undefined) {
    throw new BadInput('is a tombstone, since its "value" is null, and so needs a "key".');
  }
  const offset = integerOf(fields, "offset", 0, Number.MAX_SAFE_INTEGER - 1);
  const timestamp = integerOf(fields, "timestamp", Number.MIN_SAFE_INTEGER);
  return { value, key, headers: headersOf(fields.headers), timestamp, offset };
}

function field(name: string, bytes: Buffer): string {
  return isUtf8(bytes)
    ? `"${name}":${JSON.stringify(bytes.toString())}`
    : `"${name}Base64":"${bytes.toString("base64")}"`;
}

function bytesOf(fields: JsonObject, name: "key" | "value"): Buffer | undefined {
  const text = fields[name] ?? undefined;
  const base64 = fields[`${name}Base64`] ?? undefined;
  if (base64 === undefined) {
    if (text === undefined) return undefined;
    if (typeof text === "string") return bytesOfText(text, name);
    throw new BadInput(`has a "${name}" that is not a string. ${HINT}`);
  }
  if (text !== undefined) throw new BadInput(`has both "${name}" and "${name}Base64".`);
  const bytes = typeof base64 === "string" ? bytesOfBase64(base64) : undefined;
  if (bytes !== undefined) return bytes;
  throw new BadInput(`has a "${name}Base64" that is not padded, standard base64.`);
}

function integerOf(fields: JsonObject, name: string, min: number, max = Number.MAX_SAFE_INTEGER) {
  const value = fields[name] ?? undefined;
  if (value === undefined) return undefined;
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  const found = typeof value === "string" ? `, not the string ${quote(value)}` : "";
  throw new BadInput(
    `needs a whole number${min === 0 ? " of 0 or more" : ""} as its "${name}"${found}.`,
  );
}
