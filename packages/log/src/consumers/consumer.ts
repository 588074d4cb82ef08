import { setMaxListeners } from "node:events";
import { dirname } from "node:path";
import { LogError } from "@log/errors";
import type { Lock } from "@log/fs";
import { checkInteger, checkString, describe } from "../arguments/checks.js";
import type { RecordCodec } from "../arguments/record-codec.js";
import type { Place } from "../arguments/settings.js";
import type { Consumer, LogRecord } from "../commit-log.js";
import { ensureDirectory } from "../directory/files.js";
import { Iteration } from "../read/iteration.js";
import { OneByOne } from "../read/one-by-one.js";
import type { Reader } from "../read/reader.js";
import { closed, outOfRange } from "../support/errors.js";
import { Serial } from "../support/serial.js";
import type { ReadOptions } from "../types.js";
import {
  type Commit,
  commitAfter,
  consumerPath,
  createPositionFile,
  echoCommit,
  isSettledAt,
  MAX_NAME_LENGTH,
  mendPositionFile,
  readPositionFile,
  secureCommit,
  writeCommit,
} from "./position-file.js";
import { lockConsumer, throwDamaged } from "./registry.js";

/** Under trims that never pause, a new consumer is overtaken like any other. */
const MAX_REGISTRATIONS = 5;

export interface ConsumerHost<T> {
  place: Place;
  reader: Reader;
  codec: RecordCodec<T>;
  /** The consumers that must close with the log. */
  open: Set<Consumer<T, ReadOptions>>;
}

export function checkName(name: unknown): string {
  const text = checkString("A consumer's name", name);
  if (text.length <= MAX_NAME_LENGTH) return text;
  throw new LogError(
    "LOG_TOO_LARGE",
    `A consumer's name has at most ${MAX_NAME_LENGTH} characters.`,
  );
}

/** Gives a new consumer its file, at the first offset, and returns that. */
async function register<T>({ place, reader }: ConsumerHost<T>, path: string, name: string) {
  for (let attempt = 1; ; attempt++) {
    const position = reader.firstOffset;
    await createPositionFile(place.fs, path, name, position);
    // A trim that began before the file was there could not take it into account.
    await reader.frontier.settle();
    await reader.catchUp();
    if (position === reader.firstOffset || attempt === MAX_REGISTRATIONS) return position;
  }
}

export class FileConsumer<T> implements Consumer<T, ReadOptions> {
  readonly #host: ConsumerHost<T>;
  readonly #lock: Lock;
  readonly #path: string;
  readonly #serial = new Serial();
  readonly #closing = new AbortController();
  #committed: Commit;
  /** After a failed write, the halves of the file may differ. */
  #isInDoubt = false;

  static async open<T>(host: ConsumerHost<T>, name: string): Promise<FileConsumer<T>> {
    const { place, reader } = host;
    const path = consumerPath(place, name);
    await ensureDirectory(place.fs, dirname(path));
    const lock = lockConsumer(place, name);
    try {
      const stored = readPositionFile(place.fs, path);
      // After reading the position, so that the end of the log is at least as new.
      await reader.catchUp();
      if (stored === undefined) {
        const start = await register(host, path, name);
        return new FileConsumer(host, lock, path, { name, sequence: 1, position: start });
      }
      const found = stored.commit ?? throwDamaged(path);
      const position = Math.min(found.position, reader.frontier.nextOffset);
      if (!isSettledAt(stored, position)) {
        const mended = await mendPositionFile(place.fs, path, found, position);
        return new FileConsumer(host, lock, path, mended);
      }
      await secureCommit(place.fs, path, found);
      return new FileConsumer(host, lock, path, found);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(host: ConsumerHost<T>, lock: Lock, path: string, committed: Commit) {
    this.#host = host;
    this.#lock = lock;
    this.#path = path;
    this.#committed = committed;
    setMaxListeners(0, this.#closing.signal);
    host.open.add(this);
  }

  get name(): string {
    return this.#committed.name;
  }

  get position(): number {
    return this.#committed.position;
  }

  records(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>> {
    return new OneByOne(this.batches(options));
  }

  batches(options?: ReadOptions): Iteration<T> {
    const owner = { position: () => this.position, closing: this.#closing.signal };
    return new Iteration(this.#host.reader, this.#host.codec, options, owner);
  }

  async commit(next: number): Promise<void> {
    const { reader, place } = this.#host;
    reader.checkOpen();
    this.#closing.signal.throwIfAborted();
    const position = checkInteger("The offset to commit", next);
    const { frontier } = reader;
    while (position > frontier.nextOffset && frontier.refresh());
    if (position > frontier.nextOffset) {
      throw outOfRange(position, reader.firstOffset, frontier.nextOffset);
    }
    await this.#serial.run(async () => {
      if (position === this.position && !this.#isInDoubt) return;
      // Else a power loss could hand these offsets to new records, which this consumer would skip.
      await frontier.makeDurable(position);
      const commit = commitAfter(this.#committed, position);
      this.#isInDoubt = true;
      await writeCommit(place.fs, this.#path, commit);
      this.#committed = commit;
      try {
        echoCommit(place.fs, this.#path, commit);
        this.#isInDoubt = false;
      } catch {
        // The commit stands. Retention waits for the next one.
      }
    });
  }

  close(): Promise<void> {
    this.#closing.abort(closed(`The consumer ${describe(this.name)}`));
    return this.#serial.run(() => {
      if (this.#host.open.delete(this)) this.#lock.release();
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
