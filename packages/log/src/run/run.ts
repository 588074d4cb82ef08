import type { RunSettings } from "../arguments/consuming.js";
import type { LogRecord } from "../commit-log.js";
import { onAbort } from "../support/abort.js";
import { Deferred } from "../support/deferred.js";
import { ignore } from "../support/serial.js";
import { Cutoff, EVERYTHING } from "./cutoff.js";
import { GroupCommit } from "./group-commit.js";
import { KeyLanes } from "./key-lanes.js";
import { type Held, ReadAhead } from "./read-ahead.js";
import type { RunSource } from "./source.js";

const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 30_000;

interface Job<T> {
  readonly held: Held;
  readonly record: LogRecord<T>;
  /** `undefined` if it need wait for no other record. */
  readonly key: string | undefined;
}

/**
 * One call of `run`. A loop reads ahead, and up to `concurrency` workers take the records in order.
 * A record whose key is in a worker's hands is left for that worker to take next.
 */
export class Run<T> {
  readonly #source: RunSource<T>;
  readonly #settings: RunSettings<T>;
  readonly #ahead: ReadAhead;
  readonly #commits: GroupCommit;
  readonly #batches: ReturnType<RunSource<T>["rawBatches"]>;
  readonly #lanes = new KeyLanes<Job<T>>();
  readonly #cutoff = new Cutoff();
  #workerCount = 0;
  /** `"over"` once the end of the range has been read, which a follower never does. */
  #reading: "on" | "over" | "stopped" = "on";
  /** What `toEnd` waits on, for room to read or for the last worker. */
  #change: Deferred | undefined;

  constructor(source: RunSource<T>, settings: RunSettings<T>) {
    const from = source.position();
    this.#source = source;
    this.#settings = settings;
    this.#ahead = new ReadAhead(from, settings.concurrency);
    this.#commits = new GroupCommit(
      from,
      (position) => source.store(position),
      (error) => this.#fail(EVERYTHING, error),
    );
    this.#batches = source.rawBatches({ from, follow: settings.follow }, (offset) => {
      this.#ahead.pass(offset);
      this.#commits.advance(this.#ahead.position);
    });
  }

  async toEnd(): Promise<void> {
    const { signal } = this.#settings;
    if (signal?.aborted) return;
    const leaves = this.#source.closing.map((one) => onAbort(one, () => this.#close(one.reason)));
    if (signal !== undefined) leaves.push(onAbort(signal, () => this.#stop()));
    await this.#read();
    while (this.#workerCount > 0) await this.#nextChange();
    await this.#commits.end();
    for (const leave of leaves) leave();
    this.#cutoff.throwIfFailed();
  }

  async #read(): Promise<void> {
    try {
      while (this.#reading === "on") {
        await (this.#ahead.isFull ? this.#nextChange() : this.#readBatch());
      }
    } catch (error) {
      // What has been read is still handled.
      if (this.#reading === "on") this.#fail(Number.POSITIVE_INFINITY, error);
    }
  }

  async #readBatch(): Promise<void> {
    const { done, value } = await this.#batches.next();
    if (done) {
      if (this.#reading === "on") this.#reading = "over";
      return;
    }
    // Even after a stop, or a later `onPassed` would take these records for a gap.
    for (const record of value) this.#ahead.add(record);
    // A gap may lie before the first of them, and that one may fail.
    this.#commits.advance(this.#ahead.position);
    while (this.#workerCount < this.#settings.concurrency) {
      const job = this.#take();
      if (job === undefined) return;
      void this.#work(job);
    }
  }

  /** The next record that may begin now. */
  #take(): Job<T> | undefined {
    for (let held = this.#ahead.take(); held !== undefined; held = this.#ahead.take()) {
      if (this.#cutoff.excludes(held.offset)) break;
      // A lone worker keeps every order, and can do without the keys.
      const key = this.#settings.concurrency > 1 ? held.record.key?.toString("latin1") : undefined;
      try {
        const job = { held, key, record: this.#source.codec.decode(held.record) };
        if (this.#lanes.enter(job)) return job;
      } catch (error) {
        this.#fail(held.offset, error);
      }
    }
    return undefined;
  }

  async #work(first: Job<T>): Promise<void> {
    this.#workerCount++;
    for (let job: Job<T> | undefined = first; job; job = this.#lanes.leave(job) ?? this.#take()) {
      const pause = this.#source.pause();
      if (pause !== undefined) await pause;
      try {
        if (!(await this.#handle(job))) break;
      } catch (error) {
        this.#fail(job.held.offset, error);
        break;
      }
      this.#ahead.markHandled(job.held);
      this.#commits.advance(this.#ahead.position);
      if (this.#reading === "on" && !this.#ahead.isFull) this.#noteChange();
    }
    if (--this.#workerCount === 0) this.#noteChange();
  }

  /** False if the cutoff came first. Throws what is to stop the run. */
  async #handle({ held: { offset }, record }: Job<T>): Promise<boolean> {
    const { handler, retries, onFailure } = this.#settings;
    for (let retried = 0; !this.#cutoff.excludes(offset); retried++) {
      try {
        await handler(record);
        return true;
      } catch (error) {
        // The stop may be why it failed, and that is no reason to give up on the record.
        if (this.#cutoff.excludes(offset)) break;
        if (retried === retries) {
          if (onFailure === undefined) throw error;
          await onFailure(error, record);
          return true;
        }
      }
      const backoffMs = Math.min(FIRST_BACKOFF_MS * 2 ** retried, LONGEST_BACKOFF_MS);
      await this.#cutoff.sleep(offset, backoffMs);
    }
    return false;
  }

  /** Closing cannot wait for the handlers, since one of them may be waiting for it. */
  #close(reason: unknown): void {
    const { follow, signal } = this.#settings;
    const isComplete = this.#reading === "over" && this.#ahead.isEmpty;
    // As with iterators: a run that was to reach the end must not pass for one that did.
    if (!follow && !isComplete && !signal?.aborted) this.#fail(Number.POSITIVE_INFINITY, reason);
    this.#stop();
    void this.#commits.end();
  }

  #stop(): void {
    this.#cutoff.lowerTo(EVERYTHING);
    this.#stopReading();
  }

  #fail(offset: number, error: unknown): void {
    this.#cutoff.fail(offset, error);
    this.#stopReading();
  }

  #stopReading(): void {
    if (this.#reading !== "on") return;
    this.#reading = "stopped";
    this.#batches.return?.().catch(ignore);
    this.#noteChange();
  }

  #nextChange(): Promise<void> {
    this.#change ??= new Deferred();
    return this.#change.promise;
  }

  #noteChange(): void {
    this.#change?.resolve();
    this.#change = undefined;
  }
}
