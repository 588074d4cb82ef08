import { checkInteger, checkKeys, LogError } from "@log/errors";
import type {
  AppendOptions,
  CommitLog,
  Consumer,
  ConsumerOptions,
  Input,
  LogRecord,
  RangeOptions,
  RunnableConsumer,
} from "@log/log";
import {
  checkName,
  closed,
  consumerSettingsOf,
  optionalInteger,
  outOfRange,
  RecordCodec,
} from "@log/log/backend";
import type { NatsConnection } from "@nats-io/nats-core";
import { MAX_RECORD_BYTES, type RawRecord } from "../format/message.js";
import { Link, STREAM_OPTIONS } from "../nats/link.js";
import { retry } from "../nats/retry.js";
import { fetchBounds, fetchEnd, seek } from "../stream/bounds.js";
import { Feed } from "../stream/feed.js";
import { replicasOf, Stream } from "../stream/stream.js";
import type { JetStreamLogOptions } from "../types.js";
import { APPEND_OPTIONS, refuseFileOptions } from "./append-options.js";
import { Appender } from "./appender.js";
import { StreamConsumer } from "./consumer.js";
import { Iteration, recordsOf, type Source } from "./iteration.js";

/** A log in a JetStream stream. Any number of handles, on any machines, append and read. */
export class JetStreamLog<T = Buffer> implements CommitLog<T> {
  readonly #stream: Stream;
  readonly #codec: RecordCodec<T>;
  readonly #appender: Appender;
  readonly #feed: Feed;
  readonly #consumers = new Set<Consumer<T>>();
  readonly #closing = new AbortController();
  /** As found by the last search. `read` tries the sequence that this gives before it searches. */
  #offsetMinusSequence = -1;

  /**
   * Opens the log in a stream, which is made if need be. The connection stays the caller's to
   * close. A stream that holds something else is `LOG_CONFLICT`.
   */
  static async open<T = Buffer>(
    connection: NatsConnection,
    options: JetStreamLogOptions<T>,
  ): Promise<JetStreamLog<T>> {
    checkKeys("JetStreamLog.open", options, [...STREAM_OPTIONS, "replicas", "codec"]);
    const link = new Link(connection, options);
    const replicas = replicasOf(options);
    const codec = new RecordCodec({ codec: options.codec, maxRecordBytes: MAX_RECORD_BYTES });
    const stream = await retry(link, () => Stream.openOrCreate(link, replicas));
    await retry(link, () => fetchEnd(stream));
    return new JetStreamLog(stream, codec);
  }

  private constructor(stream: Stream, codec: RecordCodec<T>) {
    this.#stream = stream;
    this.#codec = codec;
    this.#appender = new Appender(stream);
    this.#feed = new Feed(stream);
  }

  /** Resolves once a majority of the replicas have the record, which is not yet an fsync. */
  append(input: Input<T>, options?: AppendOptions): Promise<number> {
    // An async method would add a second promise to the memory of every append that waits.
    try {
      return this.#enqueue(input, options);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  async read(offset: number): Promise<LogRecord<T>> {
    this.#closing.signal.throwIfAborted();
    checkInteger("offset", offset);
    return this.#codec.decode(await retry(this.#stream.link, () => this.#find(offset)));
  }

  records(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>> {
    return recordsOf(this.#source(), options);
  }

  batches(options?: RangeOptions): AsyncIterableIterator<LogRecord<T>[]> {
    return new Iteration(this.#source(), options);
  }

  /** Asks the server where the log starts and ends. Other handles may move both at any time. */
  async offsets(): Promise<{ firstOffset: number; nextOffset: number }> {
    this.#closing.signal.throwIfAborted();
    const stream = this.#stream;
    const { firstOffset, nextOffset } = await retry(stream.link, () => fetchBounds(stream));
    return { firstOffset, nextOffset };
  }

  async consumer(name: string, options?: ConsumerOptions): Promise<RunnableConsumer<T>> {
    this.#closing.signal.throwIfAborted();
    const { lockTimeoutMs } = consumerSettingsOf(options);
    const host = { ...this.#source(), closing: this.#closing.signal, open: this.#consumers };
    return new StreamConsumer(host, checkName(name)).open(lockTimeoutMs);
  }

  async close(): Promise<void> {
    this.#closing.abort(closed(`The log in the stream ${this.#stream.name}`));
    const closes = [this.#appender.drained()];
    for (const consumer of [...this.#consumers]) {
      await this.#feed.slice.wait(closes);
      closes.push(consumer.close());
    }
    await Promise.all(closes);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #enqueue(input: Input<T>, options: AppendOptions | undefined): Promise<number> {
    this.#closing.signal.throwIfAborted();
    refuseFileOptions(options);
    const encoded = this.#codec.one(input, options, Date.now(), APPEND_OPTIONS);
    const { timestamp, key, value } = encoded;
    const headersJson = encoded.headers?.text;
    const expectedOffset = optionalInteger("expectedOffset", options?.expectedOffset);
    const sizeBytes = Buffer.byteLength(key ?? "") + Buffer.byteLength(value ?? "");
    if (sizeBytes > this.#stream.maxMessageBytes) {
      throw this.#stream.tooLarge("The record", sizeBytes);
    }
    const record = { timestamp, key: copyBytes(key), value: copyBytes(value), headersJson };
    return this.#appender.append(record, expectedOffset);
  }

  #source(): Source<T> {
    const closing = [this.#closing.signal];
    return { stream: this.#stream, feed: this.#feed, codec: this.#codec, closing };
  }

  async #find(offset: number): Promise<RawRecord> {
    const stream = this.#stream;
    const guess = await stream.messageAt(Math.max(1, offset - this.#offsetMinusSequence));
    if (guess?.offset === offset && guess.record !== undefined) return guess.record;
    let bounds = await fetchBounds(stream);
    const message = await stream.messageAt(await seek(stream, bounds, offset));
    if (message?.offset === offset && message.record !== undefined) {
      this.#offsetMinusSequence = offset - message.sequence;
      return message.record;
    }
    const { nextOffset } = bounds;
    // The record may have fallen off the start of the stream during the search.
    bounds = await fetchBounds(stream);
    if (offset < bounds.firstOffset || offset >= nextOffset) {
      throw outOfRange(offset, bounds.firstOffset, nextOffset);
    }
    throw new LogError(
      "LOG_COMPACTED",
      `Offset ${offset} has no record: it was compacted away, skipped, or deleted from the stream. Iterate to step over such gaps.`,
    );
  }
}

function copyBytes(bytes: Uint8Array | string | undefined): Buffer | undefined {
  return bytes === undefined ? undefined : Buffer.from(bytes);
}
