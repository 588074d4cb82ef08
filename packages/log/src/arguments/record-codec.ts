import { isUint8Array } from "node:util/types";
import { isLogError, LogError } from "@log/errors";
import {
  type Bytes,
  EncodedHeaders,
  type NewRecord,
  type PlainBatch,
  type TextRecord,
} from "@log/segment";
import { type Codec, takesText } from "../codecs.js";
import type { AppendOptions, ExpectOptions, LogRecord } from "../commit-log.js";
import type { BatchOptions, CallOptions, LogOptions, RecordInput } from "../types.js";
import {
  checkInteger,
  checkKey,
  checkKeys,
  checkMethods,
  describe,
  invalid,
  optionalInteger,
} from "./checks.js";

const MiB = 1024 * 1024;
/** A back end that does not say what it takes stores no headers, and must not be given any. */
const BASIC_APPEND_OPTIONS = ["key", "timestamp", "expectedOffset"];
const BASIC_BATCH_OPTIONS = ["expectedOffset"];
const BASIC_RECORD_FIELDS = ["value", "key", "timestamp", "offset"];

const KEY_OPTIONS = ["key", "headers", "expectedKeyOffset"];
const CALL_OPTIONS = ["expectedOffset", "producer"];
const BATCH_OPTIONS = [...KEY_OPTIONS, ...CALL_OPTIONS];
export const APPEND_OPTIONS = [...BATCH_OPTIONS, "timestamp"];
const RECORD_FIELDS = ["value", ...KEY_OPTIONS, "timestamp", "offset"];

/** The offset of a record that takes the next one. */
export const UNASSIGNED = -1;

/**
 * Between callers' values and stored records: checks, limits and the codec. Its records still
 * refer to the caller's memory.
 */
export class RecordCodec<T> {
  readonly #codec: Codec<T> | undefined;
  readonly #maxRecordBytes: number;
  /** Within the limit even as a string, which takes up to three bytes for each unit of length. */
  readonly #safeLength: number;

  constructor({ codec, maxRecordBytes }: Pick<LogOptions<T>, "codec" | "maxRecordBytes">) {
    checkMethods("codec", codec, ["encode", "decode"], "json()");
    this.#codec = codec;
    this.#maxRecordBytes =
      optionalInteger("maxRecordBytes", maxRecordBytes, 0, 512 * MiB) ?? 16 * MiB;
    this.#safeLength = Math.floor(this.#maxRecordBytes / 3);
  }

  /** Whether stored records are already what the caller gets. */
  get isPlain(): boolean {
    return this.#codec === undefined;
  }

  /** @param known The options that the back end takes. */
  one(
    value: unknown,
    options: AppendOptions | undefined,
    nowMs: number,
    known: readonly string[] = BASIC_APPEND_OPTIONS,
  ): NewRecord {
    if (options === undefined) return this.#record(value, undefined, undefined, nowMs, false);
    checkKeys("append", options, known);
    const headers = EncodedHeaders.of(options.headers);
    return this.#record(value, options.key, headers, timestampOf(options, nowMs), false);
  }

  /** @internal For `appendBatch`, whose records may all have one key and the same headers. */
  batch(inputs: readonly unknown[], options: BatchOptions | undefined, nowMs: number) {
    checkBatch("appendBatch", inputs, options, BATCH_OPTIONS);
    const key = options?.key === undefined ? undefined : checkKey(options.key);
    const headers = EncodedHeaders.of(options?.headers);
    if (key === undefined && headers === undefined) return this.values(inputs, undefined, nowMs);
    return Array.from(inputs, (input) => this.#record(input, key, headers, nowMs, true));
  }

  values(
    inputs: readonly unknown[],
    options: ExpectOptions | undefined,
    nowMs: number,
  ): PlainBatch {
    checkBatch("appendBatch", inputs, options, BASIC_BATCH_OPTIONS);
    const isPlain = this.#codec === undefined;
    const safeLength = this.#safeLength;
    const values = isPlain ? (inputs as Bytes[]) : new Array<Bytes>(inputs.length);
    for (let at = 0; at < values.length; at++) {
      const input = inputs[at];
      if (isPlain && isBytes(input) && input.length <= safeLength) continue;
      if (input === undefined) throw keylessTombstone();
      const value = this.#encode(input, true);
      this.#checkSize(undefined, value, 0);
      if (!isPlain) values[at] = value;
    }
    return { offset: UNASSIGNED, timestamp: nowMs, values };
  }

  records(
    inputs: readonly RecordInput<T>[],
    options: ExpectOptions | undefined,
    nowMs: number,
  ): NewRecord[] {
    return this.#records(inputs, options, nowMs, BASIC_BATCH_OPTIONS, BASIC_RECORD_FIELDS);
  }

  /** @internal For `appendRecords` on files, which also takes headers, conditions and a producer. */
  fullRecords(inputs: readonly RecordInput<T>[], options: CallOptions | undefined, nowMs: number) {
    return this.#records(inputs, options, nowMs, CALL_OPTIONS, RECORD_FIELDS);
  }

  #records(
    inputs: readonly RecordInput<T>[],
    options: ExpectOptions | undefined,
    nowMs: number,
    known: readonly string[],
    fields: readonly string[],
  ): NewRecord[] {
    checkBatch("appendRecords", inputs, options, known);
    const records = new Array<NewRecord>(inputs.length);
    for (let at = 0; at < records.length; at++) {
      const input = inputs[at] as RecordInput<T>;
      checkKeys("a record", input, fields);
      const headers = EncodedHeaders.of(input.headers);
      const record = this.#record(input.value, input.key, headers, timestampOf(input, nowMs), true);
      record.offset = optionalInteger("offset", input.offset) ?? UNASSIGNED;
      records[at] = record;
    }
    return records;
  }

  /** @internal Whether `decode` takes values that are strings. */
  get takesText(): boolean {
    return this.#codec !== undefined && takesText(this.#codec);
  }

  /** Takes `record` over. */
  decode(record: TextRecord): LogRecord<T> {
    const decoded = record as LogRecord<unknown>;
    if (this.#codec !== undefined && record.value !== undefined) {
      try {
        decoded.value = this.#codec.decode(record.value as Buffer);
      } catch (error) {
        if (!isLogError(error)) throw error;
        const message = `Cannot decode offset ${record.offset}. ${error.message}`;
        throw new LogError(error.code, message, { cause: error.cause });
      }
    }
    return decoded as LogRecord<T>;
  }

  #record(
    input: unknown,
    key: Bytes | undefined,
    headers: EncodedHeaders | undefined,
    timestamp: number,
    isInBatch: boolean,
  ): NewRecord {
    if (key !== undefined) checkKey(key);
    else if (input === undefined) throw keylessTombstone();
    const value = input === undefined ? undefined : this.#encode(input, isInBatch);
    this.#checkSize(key, value, headers?.contentBytes ?? 0);
    const record: NewRecord = { offset: UNASSIGNED, timestamp, key, value };
    if (headers !== undefined) record.headers = headers;
    return record;
  }

  #encode(input: unknown, isInBatch: boolean): Bytes {
    if (this.#codec === undefined) {
      if (isBytes(input)) return input;
      throw invalid(
        `A value must be a Uint8Array or a string, not ${describe(input)}. For others, open the log with a codec such as json().`,
      );
    }
    const encoded: unknown = this.#codec.encode(input as T);
    if (!isBytes(encoded)) {
      throw invalid(`A codec must encode to a Uint8Array or a string, not ${describe(encoded)}.`);
    }
    // The codec may use the same memory for the next value.
    return isInBatch && typeof encoded !== "string" ? Buffer.from(encoded) : encoded;
  }

  #checkSize(key: Bytes | undefined, value: Bytes | undefined, headerBytes: number): void {
    if ((key?.length ?? 0) + (value?.length ?? 0) + headerBytes <= this.#safeLength) return;
    const sizeBytes = headerBytes + Buffer.byteLength(key ?? "") + Buffer.byteLength(value ?? "");
    if (sizeBytes <= this.#maxRecordBytes) return;
    throw new LogError(
      "LOG_TOO_LARGE",
      `A record of ${sizeBytes} bytes is over the limit of ${this.#maxRecordBytes}. Split it, or raise maxRecordBytes.`,
    );
  }
}

function keylessTombstone(): LogError {
  return invalid("A value of undefined is a tombstone, and needs a key.");
}

function isBytes(value: unknown): value is Bytes {
  return typeof value === "string" || isUint8Array(value);
}

function timestampOf({ timestamp }: Pick<AppendOptions, "timestamp">, nowMs: number): number {
  if (timestamp === undefined) return nowMs;
  return checkInteger("timestamp", timestamp, Number.MIN_SAFE_INTEGER);
}

function checkBatch(
  what: string,
  items: unknown,
  options: unknown,
  known: readonly string[],
): void {
  if (!Array.isArray(items)) throw invalid(`${what} takes an array, not ${describe(items)}.`);
  if (options !== undefined) checkKeys(what, options, known);
}
