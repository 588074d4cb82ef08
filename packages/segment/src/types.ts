import type { EncodedHeaders } from "./headers.js";

/** A string is stored as UTF-8. */
export type Bytes = Uint8Array | string;

/** Who made a call, and which of their calls it was. */
export interface Producer {
  id: string;
  /** Counts this producer's calls from 0. */
  sequence: number;
}

/** A record on its way in. A `value` of `undefined` makes it a tombstone. */
export interface NewRecord {
  offset: number;
  /** Any safe integer; by convention, milliseconds since 1970. */
  timestamp: number;
  key?: Bytes | undefined;
  value: Bytes | undefined;
  /** When a tombstone was first written, by the machine's clock. Set only when copying one. */
  deletedAt?: number;
  /** Release 1 cannot read a record that has any, nor one that has a `producer`. */
  headers?: Readonly<Record<string, string>> | EncodedHeaders | undefined;
  /** Stored with the first record of a batch. It is read back only for a copy. */
  producer?: Producer | undefined;
}

/** Records with no keys, one timestamp, and offsets that count up from `offset`. The fast way. */
export interface PlainBatch {
  offset: number;
  timestamp: number;
  values: readonly Bytes[];
  producer?: Producer | undefined;
}

/** What is appended in one piece. */
export type Batch = readonly NewRecord[] | PlainBatch;

/** A record on its way out. Its memory is the caller's, and may be shared with its neighbours. */
export interface StoredRecord extends NewRecord {
  key: Buffer | undefined;
  value: Buffer | undefined;
  headers?: Record<string, string>;
}

/** A record whose value has been decoded as UTF-8, unless it is a large one. */
export interface TextRecord extends Omit<StoredRecord, "value"> {
  value: string | Buffer | undefined;
}

/** The record that a cursor stands at. Its fields, and the contents of `bytes`, change as that moves. */
export interface BorrowedRecord {
  readonly offset: number;
  readonly timestamp: number;
  /** Holds the key and the value, among other things. */
  readonly bytes: Buffer;
  /** Without a key, `keyStart` and `keyEnd` mean nothing. */
  readonly hasKey: boolean;
  readonly keyStart: number;
  readonly keyEnd: number;
  /** A tombstone's value is empty. */
  readonly isTombstone: boolean;
  readonly valueStart: number;
  readonly valueEnd: number;
  readonly deletedAt: number | undefined;
  readonly producer: Producer | undefined;
  /** The size of its key, value, headers and producer, as they are stored. */
  readonly contentBytes: number;
  /** A record with memory of its own. */
  copy(): StoredRecord;
}

/** What is known of a segment without reading it. */
export interface Summary {
  /** One past the last offset that it covers. Compaction may have removed that record. */
  nextOffset: number;
  recordCount: number;
  /** The greatest timestamp of any record. 0, like the two times below, if there is no record. */
  maxTimestamp: number;
  /** The machine's clock at the first append, which no caller's timestamp can mislead. */
  firstWrittenAt: number;
  /** If it is the earlier of the two, the clock was set back from `firstWrittenAt` to write then. */
  lastWrittenAt: number;
}

export type Compression = "deflate" | "zstd";
