import { join } from "node:path";
import type { RecordCodec } from "../arguments/record-codec.js";
import type { Place } from "../arguments/settings.js";
import { isDirectory } from "../directory/files.js";
import { CONSUMERS_DIRECTORY } from "../directory/names.js";
import type { Reader } from "../read/reader.js";
import { closed } from "../support/errors.js";
import { Limiter } from "../support/limiter.js";
import { ignore } from "../support/serial.js";

/** More syncs than this would only queue in Node's thread pool, ahead of the log's own. */
export const MAX_OVERLAPPING_SYNCS = 16;

/** What the consumers of one handle share. */
export class ConsumerHost<T> {
  readonly place: Place;
  readonly reader: Reader;
  readonly codec: RecordCodec<T>;
  /** The consumers that must close with the log. */
  readonly open = new Set<{ close(): Promise<void> }>();
  /** Hears of each position that has just been stored. */
  onPosition: (position: number) => void = ignore;
  readonly #limiter = new Limiter(MAX_OVERLAPPING_SYNCS);
  readonly #closing = new AbortController();
  #isDirectoryDurable = false;

  constructor(place: Place, reader: Reader, codec: RecordCodec<T>) {
    this.place = place;
    this.reader = reader;
    this.codec = codec;
  }

  /** Aborts as the log begins to close, which may be some turns before it closes its consumers. */
  get closing(): AbortSignal {
    return this.#closing.signal;
  }

  /** Runs work on a consumer's file, in the handle's time slice and a few at a time. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#limiter.run(() => this.reader.slice.turn("chore").then(work));
  }

  /** Makes the consumers' folder. One that is there may be from a process that never synced it. */
  async ensureDirectory(): Promise<void> {
    const { fs, dir } = this.place;
    const path = join(dir, CONSUMERS_DIRECTORY);
    if (!isDirectory(fs, path)) {
      this.#isDirectoryDurable = false;
      fs.makeDirectory(path);
    }
    if (this.#isDirectoryDurable) return;
    await fs.syncDirectory(dir);
    this.#isDirectoryDurable = true;
  }

  /** Ends the runs, and the waits for a name. */
  beginClose(): void {
    this.#closing.abort(closed(`The log in ${this.place.dir}`));
  }

  async closeAll(): Promise<void> {
    const closing: Promise<void>[] = [];
    for (const consumer of this.open) {
      closing.push(consumer.close());
      await this.reader.slice.pause("chore");
    }
    await Promise.all(closing);
  }
}
