import { type CompactReport, Log, utf8 } from "@log/log";

/** `undefined` is a tombstone: the record of a deletion. */
type Changes = Log<string | undefined>;

/** Nobody else reads this log, so no tombstone has to wait for a slow reader. */
const COMPACTION = { tombstoneGraceMs: 0 };

/** A map on disk. A key's value is its newest record, so opening replays nothing. */
export class KeyValueStore implements AsyncDisposable {
  readonly #log: Changes;

  static async open(dir: string): Promise<KeyValueStore> {
    const log: Changes = await Log.open(dir, {
      codec: utf8(),
      durability: "fsync",
      keyIndex: true,
      compaction: COMPACTION,
    });
    return new KeyValueStore(log);
  }

  private constructor(log: Changes) {
    this.#log = log;
  }

  /** A change shows only once it is on disk, so no power cut takes back a value that was seen. */
  async get(key: string): Promise<string | undefined> {
    return (await this.#log.latest(key))?.value;
  }

  /** Changes made together share one fsync, and the last of them wins. */
  async set(key: string, value: string): Promise<void> {
    await this.#log.append(value, { key });
  }

  async delete(key: string): Promise<void> {
    await this.#log.append(undefined, { key });
  }

  /** Drops overwritten and deleted values now, without waiting for the background to do it. */
  compact(): Promise<CompactReport> {
    return this.#log.compact(COMPACTION);
  }

  close(): Promise<void> {
    return this.#log.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
