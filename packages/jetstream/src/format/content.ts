// Where in a message a record's key, headers and value go. docs/scaling.md gives the format.
import { isUtf8 } from "node:buffer";
import { escapeBytes, unescapeText } from "./escape.js";
import { type Fields, integerField } from "./fields.js";

/** A longer part precedes the value, since JetStream takes 64 KiB of NATS headers at most. */
const MAX_FIELD_BYTES = 1024;
const EMPTY = Buffer.alloc(0);

/** A part of a record is either escaped in `field`, or in the payload with its size in `sizeField`. */
interface Part {
  field: string;
  sizeField: string;
}

const KEY: Part = { field: "Log-Key", sizeField: "Log-Key-Bytes" };
/** All of a record's headers are one part, so no name or value of theirs is ever a NATS header's. */
const HEADERS: Part = { field: "Log-Headers", sizeField: "Log-Headers-Bytes" };

export interface Content {
  key: Buffer | undefined;
  value: Buffer | undefined;
  /** The record's headers as a JSON object, if it has any. */
  headersJson: string | undefined;
}

/** Adds the short parts of `content` to `fields`, and returns the message's payload. */
export function packContent(fields: Record<string, string>, content: Content): Buffer {
  const { key, headersJson, value = EMPTY } = content;
  const rest =
    headersJson === undefined ? value : prepend(fields, HEADERS, Buffer.from(headersJson), value);
  return key === undefined ? rest : prepend(fields, KEY, key, rest);
}

/** `undefined` unless `packContent` could have made this. The key and value share `payload`. */
export function unpackContent(fields: Fields, payload: Buffer, hasHeaders: boolean) {
  const keyed = take(fields, KEY, payload);
  if (keyed === undefined) return undefined;
  if (!hasHeaders) return { key: keyed.bytes, headers: undefined, value: keyed.rest };
  const json = take(fields, HEADERS, keyed.rest);
  const headers = json?.bytes && parseHeaders(json.bytes);
  return json && headers && { key: keyed.bytes, headers, value: json.rest };
}

function prepend(fields: Record<string, string>, part: Part, bytes: Buffer, rest: Buffer): Buffer {
  if (bytes.length <= MAX_FIELD_BYTES) {
    fields[part.field] = escapeBytes(bytes);
    return rest;
  }
  fields[part.sizeField] = `${bytes.length}`;
  return Buffer.concat([bytes, rest]);
}

function take(fields: Fields, part: Part, payload: Buffer) {
  if (fields.has(part.sizeField)) {
    const sizeBytes = integerField(fields, part.sizeField);
    if (!(sizeBytes >= 0 && sizeBytes <= payload.length)) return undefined;
    return { bytes: payload.subarray(0, sizeBytes), rest: payload.subarray(sizeBytes) };
  }
  const text = fields.get(part.field)?.[0];
  const bytes = text === undefined ? undefined : Buffer.from(unescapeText(text), "latin1");
  return { bytes, rest: payload };
}

function parseHeaders(json: Buffer): Record<string, string> | undefined {
  if (!isUtf8(json)) return undefined;
  let headers: unknown;
  try {
    headers = JSON.parse(json.toString());
  } catch {
    return undefined;
  }
  if (typeof headers !== "object" || headers === null || Array.isArray(headers)) return undefined;
  const values = Object.values(headers);
  const areStrings = values.length > 0 && values.every((value) => typeof value === "string");
  return areStrings ? (headers as Record<string, string>) : undefined;
}
