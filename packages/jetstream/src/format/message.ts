// One record is one message. docs/scaling.md gives the format.
import { describeValue, LogError } from "@log/errors";
import type { LogRecord } from "@log/log";
import { type MsgHdrs, MsgHdrsImpl } from "@nats-io/nats-core";
import type { Incoming } from "../nats/cursor.js";
import type { Outgoing } from "../nats/publish.js";
import { type Content, packContent, unpackContent } from "./content.js";
import { escapeText, unescapeText } from "./escape.js";
import { type Fields, integerField } from "./fields.js";

const ID = "Log-Id";
const OFFSET = "Log-Offset";
const SHIFT = "Log-Shift";
const TIME = "Log-Time";
const KIND = "Log-Kind";
const EXPECTED_SEQUENCE = "Nats-Expected-Last-Sequence";
const MARKER_REASON = "Nats-Marker-Reason";

/**
 * The kinds of message that hold a record. One with headers is a kind of its own because release 1
 * refuses a kind that it does not know, where it would overlook a field and give the wrong record.
 */
const RECORD_KINDS = new Map([
  [undefined, { isTombstone: false, hasHeaders: false }],
  ["tombstone", { isTombstone: true, hasHeaders: false }],
  ["value+headers", { isTombstone: false, hasHeaders: true }],
  ["tombstone+headers", { isTombstone: true, hasHeaders: true }],
]);
const EMPTY = Buffer.alloc(0);

/** The largest record that a log on files takes. The server has a lower limit of its own. */
export const MAX_RECORD_BYTES = 512 * 1024 * 1024;

export type RawRecord = LogRecord<Buffer | undefined>;

export interface OutgoingRecord extends Content {
  timestamp: number;
}

export function outgoingOf({ timestamp, key, value, headers }: RawRecord): OutgoingRecord {
  return { timestamp, key, value, headersJson: headers && JSON.stringify(headers) };
}

/** A message of the stream, decoded. */
export interface LogMessage {
  /** The id of the log that the message belongs to. */
  id: string;
  sequence: number;
  offset: number;
  /** True if the message came from `append`, and false if from a mirror. */
  isAppended: boolean;
  /** `undefined` if the message stands in for a record that was compacted before it was shipped. */
  record: RawRecord | undefined;
}

/**
 * A mirror knows the offset of what it sends. An appender does not, since others append too: it
 * gives the `shift` by which offsets lie above `sequence - 1`.
 */
export type Address = { id: string; afterSequence: number | undefined } & (
  | { offset: number }
  | { shift: number }
);

/** `fields` are NATS headers to start from, and become the message's own. */
export function encode(
  address: Address,
  record: OutgoingRecord | undefined,
  fields: Record<string, string> = {},
): Outgoing & { sizeBytes: number } {
  fields[ID] = escapeText(address.id);
  if (address.afterSequence !== undefined) fields[EXPECTED_SEQUENCE] = `${address.afterSequence}`;
  if ("offset" in address) fields[OFFSET] = `${address.offset}`;
  else fields[SHIFT] = `${address.shift}`;
  if (record === undefined) fields[KIND] = "gap";
  const data = record === undefined ? EMPTY : addRecord(fields, record);
  let sizeBytes = "NATS/1.0\r\n\r\n".length + data.length;
  const lists: Record<string, string[]> = {};
  for (const [name, value] of Object.entries(fields)) {
    lists[name] = [value];
    sizeBytes += name.length + value.length + ": \r\n".length;
  }
  // `fromRecord` is cheaper than setting the headers one by one, which validates each again.
  return { headers: MsgHdrsImpl.fromRecord(lists), data, sizeBytes };
}

/** Adds what describes the record to `fields`, and returns the message's payload. */
function addRecord(fields: Record<string, string>, record: OutgoingRecord): Buffer {
  fields[TIME] = `${record.timestamp}`;
  const kind = record.value === undefined ? "tombstone" : "value";
  if (record.headersJson !== undefined) fields[KIND] = `${kind}+headers`;
  else if (kind === "tombstone") fields[KIND] = kind;
  return packContent(fields, record);
}

/**
 * Whether a message is the server's own. A stream with `subject_delete_marker_ttl` gets one when
 * its last record ages out. It takes a sequence, and in time expires too.
 */
export function isMarker(headers: MsgHdrs | undefined): boolean {
  return headers?.has(MARKER_REASON) === true;
}

export function decode(stream: string, { sequence, headers, data }: Incoming): LogMessage {
  const fields: Fields = new Map(headers ?? []);
  const id = unescapeText(fields.get(ID)?.[0] ?? "");
  const isAppended = !fields.has(OFFSET);
  const offset = isAppended
    ? sequence - 1 + integerField(fields, SHIFT)
    : integerField(fields, OFFSET);
  if (!/^[\w-]{1,64}$/.test(id) || !Number.isSafeInteger(offset) || offset < 0) {
    throw foreignMessage(stream, sequence);
  }
  const kind = fields.get(KIND)?.[0];
  if (kind === "gap") return { id, sequence, offset, isAppended, record: undefined };
  const shape = RECORD_KINDS.get(kind);
  if (shape === undefined) {
    throw new LogError(
      "LOG_UNSUPPORTED_FORMAT",
      `Message ${sequence} of the stream ${stream} is of the unknown kind ${describeValue(kind)}. Upgrade @log/jetstream.`,
    );
  }
  // The payload is copied, because its memory is shared with other messages and other readers.
  const parts = unpackContent(fields, Buffer.from(data), shape.hasHeaders);
  const timestamp = integerField(fields, TIME);
  if (parts === undefined || Number.isNaN(timestamp)) throw foreignMessage(stream, sequence);
  const value = shape.isTombstone ? undefined : parts.value;
  const record: RawRecord = { offset, timestamp, key: parts.key, value };
  if (parts.headers !== undefined) record.headers = parts.headers;
  return { id, sequence, offset, isAppended, record };
}

function foreignMessage(stream: string, sequence: number): LogError {
  return new LogError(
    "LOG_CONFLICT",
    `Message ${sequence} of the stream ${stream} is not a record of a log. Use another stream, or delete that message.`,
  );
}
