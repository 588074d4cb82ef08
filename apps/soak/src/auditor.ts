import { mayBeCompacted, recordAt, type SoakRecord } from "./workload.js";

/** Checks the records that one reader is given, and throws at the first that is wrong. */
export class Auditor {
  /** Everything below it has been read or accounted for. */
  nextOffset: number;
  /** How many records were removed before this reader came to them. */
  compacted = 0;
  readonly #log: { readonly nextOffset: number };

  constructor(log: { readonly nextOffset: number }, from: number) {
    this.#log = log;
    this.nextOffset = from;
  }

  check(record: SoakRecord): void {
    const { offset } = record;
    if (offset < this.nextOffset) {
      throw new Error(`Duplicate: offset ${offset} came after ${this.nextOffset - 1}.`);
    }
    this.skipTo(offset);
    checkContents(record);
    this.nextOffset++;
  }

  skipTo(offset: number): void {
    for (; this.nextOffset < offset; this.nextOffset++, this.compacted++) {
      if (mayBeCompacted(this.nextOffset, this.#log.nextOffset)) continue;
      throw new Error(`Gap: offset ${this.nextOffset} is missing, and no compaction explains it.`);
    }
  }
}

export function checkContents({ offset, timestamp, key, value, headers }: SoakRecord): void {
  const expected = recordAt(offset);
  if (
    timestamp !== expected.timestamp ||
    !same(key, expected.key) ||
    !same(value, expected.value) ||
    JSON.stringify(headers) !== JSON.stringify(expected.headers)
  ) {
    throw new Error(`Wrong contents at offset ${offset}.`);
  }
}

function same(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a === undefined || b === undefined ? a === b : a.equals(b);
}
