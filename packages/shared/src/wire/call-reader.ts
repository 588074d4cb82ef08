import type { Call } from "@log/log/backend";
import type { NewRecord, Producer } from "@log/segment";
import {
  HAS_EXPECTED_OFFSET,
  HAS_HEADERS,
  HAS_KEY,
  HAS_OFFSET,
  HAS_PRODUCER,
  HAS_VALUE,
  NO_OFFSET,
} from "./call-format.js";
import { parseJson } from "./frames.js";
import { MAX_CALLS, MAX_RECORDS } from "./limits.js";
import { malformed } from "./malformed.js";

const MAX_PRODUCER_ID_BYTES = 256;
/** Of JSON, in which a character of a header can take six bytes. */
const MAX_HEADERS_BYTES = 1024 * 1024;
const NO_CONDITIONS: Call["keyConditions"] = [];

/** The calls in `body`, which go on referring to it. Throws unless a handle could have made them. */
export function readCalls(body: Buffer): Call[] {
  const reader = new CallReader(body);
  const calls: Call[] = [];
  do {
    if (calls.length === MAX_CALLS) throw malformed("it has too many calls");
    calls.push(reader.call());
  } while (!reader.isAtEnd);
  return calls;
}

class CallReader {
  readonly #body: Buffer;
  readonly #view: DataView;
  readonly #memory: ArrayBufferLike;
  readonly #bodyStart: number;
  #position = 0;
  #recordCount = 0;
  #conditionCount = 0;

  constructor(body: Buffer) {
    this.#body = body;
    this.#memory = body.buffer;
    this.#bodyStart = body.byteOffset;
    this.#view = new DataView(body.buffer, body.byteOffset, body.length);
  }

  get isAtEnd(): boolean {
    return this.#position === this.#body.length;
  }

  call(): Call {
    const flags = this.#flags(HAS_EXPECTED_OFFSET | HAS_PRODUCER);
    const expectedOffset = flags & HAS_EXPECTED_OFFSET ? this.#integer(0) : undefined;
    const producer = flags & HAS_PRODUCER ? this.#producer() : undefined;
    const keyConditions = this.#conditions();
    const count = this.#count();
    this.#recordCount += count;
    if (this.#recordCount > MAX_RECORDS) throw malformed("it has too many records");
    const records: NewRecord[] = [];
    while (records.length < count) records.push(this.#record());
    return { records, expectedOffset, producer, keyConditions };
  }

  #producer(): Producer {
    const sequence = this.#integer(0);
    const id = this.#text(MAX_PRODUCER_ID_BYTES);
    // Bytes that are not UTF-8 grow when they are decoded.
    if (id !== "" && Buffer.byteLength(id) <= MAX_PRODUCER_ID_BYTES) return { id, sequence };
    throw malformed("a producer's id is not valid");
  }

  #conditions(): Call["keyConditions"] {
    const count = this.#count();
    if (count === 0) return NO_CONDITIONS;
    this.#conditionCount += count;
    if (this.#conditionCount > MAX_RECORDS) throw malformed("it has too many conditions");
    const conditions = [];
    while (conditions.length < count) {
      const offset = this.#integer(NO_OFFSET);
      conditions.push({ key: this.#bytes(), offset: offset === NO_OFFSET ? null : offset });
    }
    return conditions;
  }

  #record(): NewRecord {
    const flags = this.#flags(HAS_OFFSET | HAS_KEY | HAS_HEADERS | HAS_VALUE);
    if ((flags & (HAS_KEY | HAS_VALUE)) === 0) throw malformed("a tombstone has no key");
    const timestamp = this.#integer(Number.MIN_SAFE_INTEGER);
    const offset = flags & HAS_OFFSET ? this.#integer(0) : NO_OFFSET;
    const key = flags & HAS_KEY ? this.#bytes() : undefined;
    const headers = flags & HAS_HEADERS ? parseJson(this.#text(MAX_HEADERS_BYTES)) : undefined;
    const value = flags & HAS_VALUE ? this.#bytes() : undefined;
    const record: NewRecord = { offset, timestamp, key, value };
    // The writer checks them, as it does any caller's.
    if (headers !== undefined) record.headers = headers as Record<string, string>;
    return record;
  }

  #flags(known: number): number {
    const flags = this.#view.getUint8(this.#pass(1));
    if ((flags & ~known) === 0) return flags;
    throw malformed("it has an unknown flag");
  }

  #integer(min: number): number {
    const value = this.#view.getFloat64(this.#pass(8), true);
    // Adding zero turns -0 into 0.
    if (Number.isSafeInteger(value) && value >= min) return value + 0;
    throw malformed("a number is out of range");
  }

  #count(): number {
    return this.#view.getUint32(this.#pass(4), true);
  }

  #bytes(): Uint8Array {
    const sizeBytes = this.#count();
    return new Uint8Array(this.#memory, this.#bodyStart + this.#pass(sizeBytes), sizeBytes);
  }

  #text(maxBytes: number): string {
    const sizeBytes = this.#count();
    if (sizeBytes > maxBytes) throw malformed("a text is too long");
    return this.#body.toString("utf8", this.#pass(sizeBytes), this.#position);
  }

  /** Moves past so many bytes, and returns where they start. */
  #pass(sizeBytes: number): number {
    const start = this.#position;
    this.#position += sizeBytes;
    if (this.#position <= this.#body.length) return start;
    throw malformed("it ends in the middle of a call");
  }
}
