import { isLogError } from "@log/errors";
import type { Consumer } from "@log/log";
import {
  checkCallback,
  checkFlag,
  checkMethods,
  checkName,
  checkTaskOptions,
  onAbort,
} from "@log/log/backend";
import { API, isFinalRefusal, isRefusal } from "../nats/errors.js";
import { Link, STREAM_OPTIONS } from "../nats/link.js";
import { RetryBudget } from "../nats/retry.js";
import { replicasOf, Stream } from "../stream/stream.js";
import { ignore } from "../support/errors.js";
import type { MirrorOptions, MirrorReport } from "../types.js";
import { CommitTimer } from "./commit-timer.js";
import { resume } from "./resume.js";
import type { Shipper, Slot } from "./shipper.js";
import { slotsIn, untilPast } from "./slots.js";
import type { Source } from "./source.js";

const OPTIONS = [...STREAM_OPTIONS, "connection", "replicas", "consumer", "follow", "onRetry"];

/**
 * Ships `log` to a stream, which is made if need be: in order, exactly once, and only what is on
 * disk. A mirror goes on from wherever the stream ends, so it can be killed and run again. Without
 * `follow` it resolves once the stream has all that the log had.
 */
export async function mirror<T>(log: Source<T>, options: MirrorOptions): Promise<MirrorReport> {
  checkMethods("log", log ?? null, ["rawBatches", "consumer"], "the result of Log.open()");
  checkTaskOptions("mirror", options as object, OPTIONS);
  const job = new Mirror(log as Source, options);
  const name = checkName(options.consumer ?? `mirror:${options.stream}`);
  options.signal?.throwIfAborted();
  let isNew = false;
  try {
    isNew = (await log.consumers()).every((consumer) => consumer.name !== name);
    // The consumer opens before any request, so that retention waits even if the server is away.
    await job.run(await log.consumer(name));
  } catch (error) {
    if (options.follow && isLogError(error, "LOG_CLOSED")) return job.report();
    // The consumer of a mirror that was refused must not hold back retention for ever.
    const isRefused = isLogError(error) && (error.code !== "LOG_IO" || isFinalRefusal(error));
    if (isNew && isRefused && !job.hasStarted) await log.deleteConsumer(name).catch(ignore);
    throw error;
  }
  return job.report();
}

class Mirror {
  hasStarted = false;
  readonly #log: Source;
  readonly #options: MirrorOptions;
  readonly #replicas: number;
  readonly #follow: boolean;
  readonly #stop = new AbortController();
  readonly #link: Link;
  readonly #retries: RetryBudget;
  #nextOffset = 0;
  #shippedRecords = 0;
  /** The offset at which a full account last stopped this mirror. */
  #refusedOffset: number | undefined;

  constructor(log: Source, options: MirrorOptions) {
    checkCallback("onRetry", options.onRetry);
    this.#log = log;
    this.#options = options;
    this.#replicas = replicasOf(options);
    this.#follow = checkFlag("follow", options.follow);
    this.#link = new Link(options.connection, options, this.#stop.signal);
    this.#retries = new RetryBudget(this.#link, this.#follow);
  }

  /** Ships the log, commits its progress to `consumer`, and closes `consumer` at the end. */
  async run(consumer: Consumer<unknown>): Promise<void> {
    const { signal } = this.#options;
    const abort = () => this.#stop.abort(signal?.reason);
    if (signal?.aborted) abort();
    const stopWatching = signal && onAbort(signal, abort);
    this.#nextOffset = consumer.position;
    const commit = () =>
      consumer.commit(this.#nextOffset).catch((error) => this.#stop.abort(error));
    const commits = new CommitTimer(commit);
    try {
      await this.#shipWithRetries(commits);
      await consumer.commit(this.#nextOffset);
    } catch (error) {
      await commit();
      throw error;
    } finally {
      commits.stop();
      stopWatching?.();
      await consumer.close();
    }
  }

  report(): MirrorReport {
    const nextOffset = this.#nextOffset;
    const lag = Math.max(0, this.#log.nextOffset - nextOffset);
    return { shippedRecords: this.#shippedRecords, nextOffset, lag };
  }

  async #shipWithRetries(commits: CommitTimer): Promise<void> {
    const to = this.#follow ? undefined : this.#log.nextOffset;
    for (;;) {
      try {
        return await this.#attempt(to, commits);
      } catch (error) {
        if (isRefusal(error, API.accountFull)) this.#refusedOffset = this.#nextOffset;
        await this.#retries.backOff(error, this.#options.onRetry);
      }
    }
  }

  async #attempt(to: number | undefined, commits: CommitTimer): Promise<void> {
    commits.setBusy();
    const stream = await Stream.openOrCreate(this.#link, this.#replicas);
    stream.checkWritable();
    const checkedOffset = this.#nextOffset;
    const progress = { checkedOffset, isRefused: this.#refusedOffset === checkedOffset };
    const log = this.#log;
    const { signal } = this.#stop;
    const { shipper, nextOffset, isStreamNew } = await resume(log, stream, progress);
    this.hasStarted = true;
    this.#advance(nextOffset, 0);
    commits.setIdle();
    for (let from = nextOffset; from < (to ?? Number.POSITIVE_INFINITY); from = this.#nextOffset) {
      if (this.#follow && from >= log.nextOffset) await untilPast(log, from, signal);
      const isStart = isStreamNew && from === nextOffset;
      for await (const slots of slotsIn(log, { from, to: to ?? log.nextOffset, isStart, signal })) {
        commits.setBusy();
        await this.#ship(shipper, slots);
        commits.setIdle();
      }
    }
  }

  async #ship(shipper: Shipper, slots: Slot[]): Promise<void> {
    while (slots.length > 0) {
      const stored = slots.splice(0, await shipper.ship(slots));
      const recordCount = stored.filter(({ record }) => record !== undefined).length;
      this.#retries.reset();
      this.#advance((stored.at(-1)?.offset ?? this.#nextOffset - 1) + 1, recordCount);
    }
  }

  #advance(nextOffset: number, count: number): void {
    this.#nextOffset = nextOffset;
    this.#shippedRecords += count;
    this.#options.onProgress?.(this.report());
  }
}
