import { type CompactReport, Log, utf8 } from "@log/log";

/** `undefined` is a tombstone: the record of a deletion. */
type Changes = Log<string | undefined>;

/** A map in memory that survives any crash, because each change is in the log before it counts. */
export class KeyValueStore implements AsyncDisposable {
  readonly #log: Changes;
  readonly #values = new Map<string, string>();

  /** Rebuilds the map by replaying the log in `dir`. */
  static async open(dir: string): Promise<KeyValueStore> {
    const log: Changes = await Log.open(dir, { codec: utf8(), durability: "fsync" });
    const store = new KeyValueStore(log);
    try {
      for await (const { key, value } of log.records()) {
        if (key !== undefined) store.#apply(key.toString(), value);
      }
    } catch (error) {
      await log.close();
      throw error;
    }
    return store;
  }

  private constructor(log: Changes) {
    this.#log = log;
  }

  get(key: string): string | undefined {
    return this.#values.get(key);
  }

  set(key: string, value: string): Promise<void> {
    return this.#change(key, value);
  }

  delete(key: string): Promise<void> {
    return this.#change(key, undefined);
  }

  /** Drops overwritten and deleted values from the disk. Reads and writes go on meanwhile. */
  compact(): Promise<CompactReport> {
    // Nobody else reads this log, so no tombstone has to wait for a slow reader.
    return this.#log.compact({ tombstoneGraceMs: 0 });
  }

  close(): Promise<void> {
    return this.#log.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Changes made together share one fsync, and resolve in the order of the log. */
  async #change(key: string, value: string | undefined): Promise<void> {
    await this.#log.append(value, { key });
    this.#apply(key, value);
  }

  #apply(key: string, value: string | undefined): void {
    if (value === undefined) this.#values.delete(key);
    else this.#values.set(key, value);
  }
}
