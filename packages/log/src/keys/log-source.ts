import { isLogError } from "@log/errors";
import { crc32 } from "@log/fs";
import { KeyIndex, type KeySource, type KeyVisitor } from "@log/keys";
import type { StoredRecord } from "@log/segment";
import type { Frontier } from "../frontier.js";
import { Reader } from "../read/reader.js";
import { Sweep } from "../read/sweep.js";
import { FairShare } from "../support/fair-share.js";

const NO_BYTES = new Uint8Array(0);

/** @param isWaiting Whether an offset has been given to an append that is in no segment yet. */
export function openKeyIndex(
  frontier: Frontier,
  isWaiting: (offset: number) => boolean = () => false,
): Promise<KeyIndex<StoredRecord>> {
  const { dir, fs, readOnly, onError } = frontier.settings;
  return KeyIndex.open(dir, new LogSource(frontier, isWaiting), {
    fs,
    readOnly,
    pause: new FairShare(frontier.slice).pause,
    onError(error) {
      // A writer that has failed has said so.
      if (frontier.failure === undefined) onError(error);
    },
  });
}

/** A log as its key index sees it. */
class LogSource implements KeySource<StoredRecord> {
  readonly #frontier: Frontier;
  /** Of its own, since the index is still at work when the handle's is closed. */
  readonly #reader: Reader;
  readonly #isWaiting: (offset: number) => boolean;
  /** Kept only while there is more to read, since it holds the memory of a run. */
  #sweep: Sweep | undefined;

  constructor(frontier: Frontier, isWaiting: (offset: number) => boolean) {
    this.#frontier = frontier;
    this.#reader = new Reader(frontier.settings, frontier);
    this.#isWaiting = isWaiting;
  }

  get firstOffset(): number {
    return this.#reader.firstOffset;
  }

  get nextOffset(): number {
    return this.#frontier.nextOffset;
  }

  prepare(offset: number): boolean {
    if (offset >= this.nextOffset) {
      if (this.#isWaiting(offset) || this.#frontier.refresh()) return true;
      if (offset >= this.nextOffset) return false;
    }
    try {
      return this.#reader.segmentOf(offset).prepare(offset);
    } catch (error) {
      return ignoreIfTrimmed(error) ?? false;
    }
  }

  read(offset: number): StoredRecord | undefined {
    // A writer's conditions also count the records that it has yet to acknowledge.
    if (offset >= this.nextOffset) return this.#frontier.catalog.segmentOf(offset).read(offset);
    try {
      return this.#reader.segmentOf(offset).read(offset);
    } catch (error) {
      return ignoreIfTrimmed(error);
    }
  }

  scan(from: number, lend: KeyVisitor) {
    const sweep = this.#sweep?.offset === from ? this.#sweep : new Sweep(this.#reader, from);
    const { record } = sweep;
    this.#sweep = undefined;
    try {
      for (sweep.load(this.nextOffset); sweep.next(); ) {
        if (record.hasKey) lend(record.offset, record.bytes, record.keyStart, record.keyEnd);
      }
      if (sweep.offset < this.nextOffset) this.#sweep = sweep;
      return { records: [], nextOffset: sweep.offset };
    } catch (error) {
      return ignoreIfTrimmed(error) ?? { records: [], nextOffset: this.firstOffset };
    }
  }

  /** A store's id changes when it is rewritten. The last record tells it from an older copy that went on. */
  fingerprint(offset: number): string | undefined {
    if (offset <= this.firstOffset || offset > this.nextOffset) return undefined;
    const { timestamp = "", key = NO_BYTES, value = NO_BYTES } = this.read(offset - 1) ?? {};
    const { catalog } = this.#frontier;
    const sum = crc32(value, crc32(key));
    return `${catalog.manifest.id} ${catalog.listingOf(offset - 1).id} ${timestamp} ${sum}`;
  }

  makeDurable(offset: number): Promise<void> {
    return this.#frontier.makeDurable(offset);
  }

  countIn(from: number, to: number): number {
    const { catalog } = this.#frontier;
    let count = 0;
    for (let start = from; start < to; ) {
      const listing = catalog.listingOf(start);
      const { nextOffset = to, recordCount = Infinity } = "recordCount" in listing ? listing : {};
      count += Math.min(recordCount, Math.min(to, nextOffset) - start);
      start = nextOffset;
    }
    return count;
  }
}

function ignoreIfTrimmed(error: unknown): undefined {
  if (isLogError(error, "LOG_OUT_OF_RANGE")) return undefined;
  throw error;
}
