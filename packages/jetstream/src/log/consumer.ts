import { checkInteger, describeValue } from "@log/errors";
import type {
  Consumer,
  LogRecord,
  RangeOptions,
  RecordHandler,
  RunnableConsumer,
  RunOptions,
} from "@log/log";
import { closed, outOfRange, RecordCodec, Runner, Serial, waitForLock } from "@log/log/backend";
import { RetryBudget, retry } from "../nats/retry.js";
import { fetchBounds } from "../stream/bounds.js";
import type { Feed } from "../stream/feed.js";
import type { Stream } from "../stream/stream.js";
import { ignore } from "../support/errors.js";
import { Iteration, recordsOf, type Source } from "./iteration.js";
import { Lease } from "./lease.js";

export interface ConsumerHost<T> {
  stream: Stream;
  feed: Feed;
  codec: RecordCodec<T>;
  /** Aborts when the log closes, which may be some turns before it closes this consumer. */
  closing: AbortSignal;
  /** The consumers that must close with the log. */
  open: Set<Consumer<T>>;
}

export class StreamConsumer<T> implements RunnableConsumer<T> {
  readonly name: string;
  readonly #host: ConsumerHost<T>;
  readonly #lease: Lease;
  readonly #runner: Runner<T>;
  readonly #serial = new Serial();
  readonly #closing = new AbortController();
  /** The log's id and end as last fetched, which spares most commits a request for them. */
  #seen: { id: string | undefined; nextOffset: number } = { id: undefined, nextOffset: 0 };

  /** Until `open` has resolved, the consumer can only be closed. */
  constructor(host: ConsumerHost<T>, name: string) {
    this.name = name;
    this.#host = host;
    this.#lease = new Lease(host.stream, name);
    this.#runner = this.#newRunner();
    host.open.add(this);
  }

  async open(lockTimeoutMs: number): Promise<this> {
    const { stream, closing } = this.#host;
    // Like a follower, a standby with no time limit outlasts any outage. Closing ends its retries.
    const isEndless = lockTimeoutMs === Number.POSITIVE_INFINITY;
    const link = stream.link.withSignal(closing);
    const acquire = () => new RetryBudget(link, isEndless).retry(() => this.#lease.acquire());
    try {
      await waitForLock(() => this.#serial.run(acquire), lockTimeoutMs, closing);
      // The log may have freed the name by closing, in the middle of a try.
      closing.throwIfAborted();
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  get position(): number {
    return this.#lease.position;
  }

  records(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>> {
    return recordsOf(this.#source(), options);
  }

  batches(options?: RangeOptions): Iteration<T> {
    return new Iteration(this.#source(), options);
  }

  run(handler: RecordHandler<T>, options?: RunOptions<T>): Promise<void> {
    return this.#runner.run(handler, options);
  }

  async commit(next: number): Promise<void> {
    this.#closing.signal.throwIfAborted();
    this.#host.closing.throwIfAborted();
    this.#runner.checkIdle();
    await this.#store(checkInteger("The offset to commit", next));
  }

  close(): Promise<void> {
    this.#closing.abort(closed(`The consumer ${describeValue(this.name)}`));
    return this.#serial.run(async () => {
      // If the release is not stored, the next to open the name finds that its holder is gone.
      if (this.#host.open.delete(this)) await this.#lease.release().catch(ignore);
    });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #source(): Source<T> {
    const { stream, feed, codec } = this.#host;
    const closing = [this.#closing.signal, this.#host.closing];
    return { stream, feed, codec, closing, position: () => this.position };
  }

  #newRunner(): Runner<T> {
    const source = this.#source();
    return new Runner({
      name: this.name,
      codec: source.codec,
      closing: source.closing,
      position: () => this.position,
      rawBatches: (range, onPassed) =>
        new Iteration({ ...source, codec: new RecordCodec({}), onPassed }, range),
      store: (position) => this.#store(position),
      pause: () => source.feed.slice.wait(this),
    });
  }

  #store(position: number): Promise<void> {
    return this.#serial.run(() => retry(this.#host.stream.link, () => this.#commit(position)));
  }

  async #commit(position: number): Promise<void> {
    if (position > this.#seen.nextOffset) {
      const { id, firstOffset, nextOffset } = await fetchBounds(this.#host.stream);
      if (position > nextOffset) throw outOfRange(position, firstOffset, nextOffset);
      this.#seen = { id, nextOffset };
    }
    await this.#lease.save(position, this.#seen.id);
  }
}
