import { LogError } from "@log/errors";
import { checkInteger, checkString, describe } from "../arguments/checks.js";
import { consumerSettingsOf } from "../arguments/consuming.js";
import { RecordCodec } from "../arguments/record-codec.js";
import type {
  ConsumerOptions,
  LogRecord,
  RecordHandler,
  RunnableConsumer,
  RunOptions,
} from "../commit-log.js";
import type { FileLock } from "../directory/locks.js";
import { Iteration } from "../read/iteration.js";
import { Runner } from "../run/runner.js";
import { closed, outOfRange } from "../support/errors.js";
import { waitForLock } from "../support/lock-wait.js";
import { Serial } from "../support/serial.js";
import type { ReadOptions } from "../types.js";
import type { ConsumerHost } from "./host.js";
import {
  type Commit,
  commitAfter,
  consumerPath,
  createPositionFile,
  echoCommit,
  isWholeAt,
  MAX_NAME_LENGTH,
  mendPositionFile,
  syncFoundCommit,
  writeCommit,
} from "./position-file.js";
import { commitIn, lockConsumer, readConsumerFile } from "./registry.js";

/** Under trims that never pause, a new consumer is overtaken like any other. */
const MAX_REGISTRATIONS = 5;

export function checkName(name: unknown): string {
  const text = checkString("A consumer's name", name);
  if (text.length <= MAX_NAME_LENGTH) return text;
  throw new LogError(
    "LOG_TOO_LARGE",
    `A consumer's name has at most ${MAX_NAME_LENGTH} characters.`,
  );
}

/** Gives a new consumer its file, at the first offset, and returns that. */
async function register<T>(host: ConsumerHost<T>, path: string, name: string) {
  const { place, reader } = host;
  for (let attempt = 1; ; attempt++) {
    const position = reader.firstOffset;
    await createPositionFile(place.fs, path, name, position);
    host.onPosition(position);
    // A trim that began before the file was there could not take it into account.
    await reader.frontier.waitForTrims();
    await reader.catchUp();
    if (position === reader.firstOffset || attempt === MAX_REGISTRATIONS) return position;
  }
}

export class FileConsumer<T> implements RunnableConsumer<T, ReadOptions> {
  readonly #host: ConsumerHost<T>;
  #lock: FileLock;
  readonly #path: string;
  readonly #serial = new Serial();
  readonly #closing = new AbortController();
  readonly #runner: Runner<T>;
  #committed: Commit;
  /** After a failed write, the halves of the file may differ. */
  #isInDoubt = false;

  static open<T>(host: ConsumerHost<T>, name: string, options?: ConsumerOptions) {
    const { lockTimeoutMs } = consumerSettingsOf(options);
    // Each try takes a turn of its own, so that a standby holds none while it waits.
    const take = () => host.inTurn(() => FileConsumer.#take(host, name));
    return waitForLock(take, lockTimeoutMs, host.closing);
  }

  static async #take<T>(host: ConsumerHost<T>, name: string): Promise<FileConsumer<T>> {
    const { place, reader } = host;
    const path = consumerPath(place, name);
    reader.checkOpen();
    if (place.fs.stat(path) === undefined) await host.ensureDirectory();
    const lock = lockConsumer(place, name);
    try {
      const stored = readConsumerFile(place, path);
      // The log's end is read after the position, so that it is at least as new.
      await reader.catchUp();
      if (stored === undefined) {
        const start = await register(host, path, name);
        return new FileConsumer(host, lock, path, { name, sequence: 1, position: start });
      }
      const found = commitIn(stored);
      const position = Math.min(found.position, reader.frontier.nextOffset);
      if (!isWholeAt(stored, position)) {
        const mended = await mendPositionFile(place.fs, path, found, position);
        return new FileConsumer(host, lock, path, mended);
      }
      await syncFoundCommit(place.fs, path, found);
      return new FileConsumer(host, lock, path, found);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(host: ConsumerHost<T>, lock: FileLock, path: string, committed: Commit) {
    this.#host = host;
    this.#lock = lock;
    this.#path = path;
    this.#committed = committed;
    this.#runner = this.#newRunner();
    lock.keep();
    host.open.add(this);
  }

  get name(): string {
    return this.#committed.name;
  }

  get position(): number {
    return this.#committed.position;
  }

  records(options?: ReadOptions): AsyncIterableIterator<LogRecord<T>> {
    return this.batches(options).oneByOne();
  }

  batches(options?: ReadOptions): Iteration<T> {
    const owner = { position: () => this.position, closing: this.#closing.signal };
    return new Iteration(this.#host.reader, this.#host.codec, options, owner);
  }

  run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void> {
    return this.#runner.run(handler, options);
  }

  async commit(next: number): Promise<void> {
    const { reader } = this.#host;
    reader.checkOpen();
    this.#closing.signal.throwIfAborted();
    this.#runner.checkIdle();
    const position = checkInteger("The offset to commit", next);
    const { frontier } = reader;
    while (position > frontier.nextOffset && frontier.refresh());
    if (position > frontier.nextOffset) {
      throw outOfRange(position, reader.firstOffset, frontier.nextOffset);
    }
    await this.#store(position);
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

  #newRunner(): Runner<T> {
    const { reader, codec, closing } = this.#host;
    const owner = { position: () => this.position, closing: this.#closing.signal };
    return new Runner({
      name: this.name,
      codec,
      closing: [closing, owner.closing],
      position: owner.position,
      rawBatches: (range, onPassed) =>
        new Iteration(reader, new RecordCodec({}), range, { ...owner, onPassed }),
      store: (position) => this.#store(position),
      pause: () => reader.slice.pause("bulk"),
    });
  }

  #store(position: number): Promise<void> {
    const { place, reader } = this.#host;
    return this.#serial.run(async () => {
      if (position === this.position && !this.#isInDoubt) return;
      // Unsynced offsets could go to new records after a power loss, and this consumer would skip them.
      await reader.frontier.makeDurable(position);
      const commit = commitAfter(this.#committed, position);
      this.#isInDoubt = true;
      await this.#host.inTurn(() => {
        this.#checkInPlace();
        return writeCommit(place.fs, this.#path, commit);
      });
      this.#host.onPosition(position);
      this.#committed = commit;
      try {
        this.#checkInPlace();
        echoCommit(place.fs, this.#path, commit);
        this.#isInDoubt = false;
      } catch {
        // The commit stands. Retention waits for the next one.
      }
    });
  }

  /** Without its lock file, the position file at its path may be another holder's or another log's. */
  #checkInPlace(): void {
    if (this.#lock.isInPlace) return;
    const { place, reader } = this.#host;
    reader.frontier.checkPlace();
    reader.frontier.refresh();
    const { sequence, position } = readConsumerFile(place, this.#path)?.commit ?? {};
    const ours = this.#committed;
    // The newest half of the file is our last commit, or its echo.
    if (
      position !== ours.position ||
      (sequence !== ours.sequence && sequence !== ours.sequence + 1)
    ) {
      throw new LogError(
        "LOG_NOT_FOUND",
        `The files of the consumer ${describe(this.name)} in ${place.dir} were deleted or replaced while it was open. Open it again.`,
      );
    }
    const lock = lockConsumer(place, this.name);
    this.#lock.release();
    this.#lock = lock;
    lock.keep();
  }
}
