import type { Call } from "@log/log/backend";
import type { Bytes, EncodedHeaders, NewRecord } from "@log/segment";
import {
  HAS_EXPECTED_OFFSET,
  HAS_HEADERS,
  HAS_KEY,
  HAS_OFFSET,
  HAS_PRODUCER,
  HAS_VALUE,
  NO_OFFSET,
} from "./call-format.js";

const NO_BYTES = Buffer.alloc(0);
const NO_VIEW: DataView = new DataView(NO_BYTES.buffer);

/** What `CallWriter.write` will add. */
export function sizeOf({ expectedOffset, producer, keyConditions, records }: Call): number {
  let sizeBytes = expectedOffset === undefined ? 9 : 17;
  if (producer !== undefined) sizeBytes += 8 + sizeOfBytes(producer.id);
  for (const { key } of keyConditions) sizeBytes += 8 + sizeOfBytes(key);
  for (const record of records) {
    sizeBytes += record.offset === NO_OFFSET ? 9 : 17;
    sizeBytes += sizeOfBytes(record.key) + sizeOfBytes(headersOf(record));
    sizeBytes += sizeOfBytes(record.value);
  }
  return sizeBytes;
}

/** Copies calls into a body. */
export class CallWriter {
  length = 0;
  #bytes: Buffer = NO_BYTES;
  #view = NO_VIEW;

  constructor(likelyBytes = 0) {
    this.#makeRoom(likelyBytes);
  }

  get body(): Buffer {
    return this.#bytes.subarray(0, this.length);
  }

  write({ expectedOffset, producer, keyConditions, records }: Call, sizeBytes: number): void {
    this.#makeRoom(sizeBytes);
    this.#bytes[this.length++] =
      (expectedOffset === undefined ? 0 : HAS_EXPECTED_OFFSET) | (producer ? HAS_PRODUCER : 0);
    if (expectedOffset !== undefined) this.#writeNumber(expectedOffset);
    if (producer !== undefined) this.#writeNumber(producer.sequence);
    this.#writeBytes(producer?.id);
    this.#writeCount(keyConditions.length);
    for (const { key, offset } of keyConditions) {
      this.#writeNumber(offset ?? NO_OFFSET);
      this.#writeBytes(key);
    }
    this.#writeCount(records.length);
    for (const record of records) this.#writeRecord(record);
  }

  /** Adds calls from another body. */
  copy(calls: Buffer): void {
    this.#makeRoom(calls.length);
    this.length += calls.copy(this.#bytes, this.length);
  }

  #writeRecord(record: NewRecord): void {
    const { offset, timestamp, key, value } = record;
    const headers = headersOf(record);
    this.#bytes[this.length++] =
      (offset === NO_OFFSET ? 0 : HAS_OFFSET) |
      (key === undefined ? 0 : HAS_KEY) |
      (headers === undefined ? 0 : HAS_HEADERS) |
      (value === undefined ? 0 : HAS_VALUE);
    this.#writeNumber(timestamp);
    if (offset !== NO_OFFSET) this.#writeNumber(offset);
    this.#writeBytes(key);
    this.#writeBytes(headers);
    this.#writeBytes(value);
  }

  #writeNumber(value: number): void {
    this.#view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  #writeCount(count: number): void {
    this.#view.setUint32(this.length, count, true);
    this.length += 4;
  }

  #writeBytes(bytes: Bytes | undefined): void {
    if (bytes === undefined) return;
    const start = this.length + 4;
    if (typeof bytes !== "string") this.#bytes.set(bytes, start);
    const sizeBytes = typeof bytes === "string" ? this.#bytes.write(bytes, start) : bytes.length;
    this.#writeCount(sizeBytes);
    this.length += sizeBytes;
  }

  #makeRoom(sizeBytes: number): void {
    if (this.length + sizeBytes <= this.#bytes.length) return;
    // A small body grows in long strides, since each new buffer costs more than its copy.
    const spareBytes = this.length < 4096 ? 8 * this.length : this.length;
    const grown = Buffer.allocUnsafe(this.length + sizeBytes + spareBytes);
    this.#bytes.copy(grown, 0, 0, this.length);
    this.#bytes = grown;
    this.#view = new DataView(grown.buffer, grown.byteOffset, grown.length);
  }
}

function headersOf({ headers }: NewRecord): string | undefined {
  return (headers as EncodedHeaders | undefined)?.text;
}

function sizeOfBytes(bytes: Bytes | undefined): number {
  if (bytes === undefined) return 0;
  return 4 + (typeof bytes === "string" ? Buffer.byteLength(bytes) : bytes.length);
}
