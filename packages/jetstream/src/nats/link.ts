import { describeValue } from "@log/errors";
import { checkMethods, onAbort, optionalInteger } from "@log/log/backend";
import { type JetStreamManager, jetstream } from "@nats-io/jetstream";
import { createInbox, type Msg, type NatsConnection } from "@nats-io/nats-core";
import { ignore, invalid } from "../support/errors.js";
import type { StreamOptions } from "../types.js";
import { disconnected, noAnswer, translate } from "./errors.js";
import { RequestQueue } from "./request-queue.js";

export const STREAM_OPTIONS = ["stream", "domain", "timeoutMs"];

const DEFAULT_TIMEOUT_MS = 15_000;
const MAX_TIMER_MS = 2 ** 31 - 1;
const ATTEMPTS_PER_TIMEOUT = 3;
/** An answer may hold a 1 MiB message in base64. A server drops a connection 64 MiB behind. */
const MAX_REQUESTS_IN_FLIGHT = 32;

type Request<Result> = (manager: JetStreamManager) => Promise<Result>;

/**
 * The caller's connection, as the way to one stream. Each call is one attempt, fails with a
 * `LogError`, and ends as soon as the link's signal aborts.
 */
export class Link {
  readonly connection: NatsConnection;
  readonly streamName: string;
  readonly timeoutMs: number;
  /** How long one request waits for its answer. */
  readonly attemptMs: number;
  readonly apiPrefix: string;
  readonly signal: AbortSignal | undefined;
  readonly #options: StreamOptions;
  readonly #requests: RequestQueue;

  constructor(
    connection: NatsConnection,
    options: StreamOptions,
    signal?: AbortSignal,
    requests = new RequestQueue(MAX_REQUESTS_IN_FLIGHT),
  ) {
    const example = "the result of connect() from @nats-io/transport-node";
    checkMethods("connection", connection ?? null, ["publish", "subscribe", "request"], example);
    const { stream, domain, timeoutMs } = options;
    this.connection = connection;
    this.streamName = checkToken("stream", stream);
    this.timeoutMs = optionalInteger("timeoutMs", timeoutMs, 1, MAX_TIMER_MS) ?? DEFAULT_TIMEOUT_MS;
    this.attemptMs = Math.ceil(this.timeoutMs / ATTEMPTS_PER_TIMEOUT);
    this.apiPrefix = domain === undefined ? "$JS.API" : `$JS.${checkToken("domain", domain)}.API`;
    this.signal = signal;
    this.#options = { stream, domain, timeoutMs };
    this.#requests = requests;
  }

  /** False while the client reconnects: it then has no server info, and drops what is published. */
  get isConnected(): boolean {
    return this.connection.info !== undefined;
  }

  /** The same link, with the same queue of requests, but ended by `signal`. */
  withSignal(signal: AbortSignal): Link {
    return new Link(this.connection, this.#options, signal, this.#requests);
  }

  /** Makes one request of the JetStream API. Concurrent calls with the same `key` may share it. */
  async call<Result>(request: Request<Result>, key?: string): Promise<Result> {
    this.checkConnected();
    const send = () => {
      // A shared request outlives the signal of the caller that happened to queue it.
      if (key === undefined) this.signal?.throwIfAborted();
      return this.#request(request);
    };
    return this.#paced(this.#requests.run(send, key));
  }

  /**
   * Calls `send` with a new inbox, and `receive` with each message for `<inbox>.*` until it returns
   * true. Gives up quietly after `silenceMs` without one.
   */
  async exchange(
    send: (inbox: string) => void,
    receive: (message: Msg) => boolean,
    silenceMs = this.attemptMs,
  ): Promise<void> {
    this.checkConnected();
    const inbox = createInbox(inboxPrefixOf(this.connection));
    let cleanUp = ignore;
    const over = new Promise<void>((resolve, reject) => {
      let silence = setTimeout(resolve, silenceMs);
      const restartSilence = () => {
        // Under jsdom a timer is a number, and cannot be refreshed.
        if (silence.refresh?.()) return;
        clearTimeout(silence);
        silence = setTimeout(resolve, silenceMs);
      };
      cleanUp = () => clearTimeout(silence);
      const subscription = this.connection.subscribe(`${inbox}.*`, {
        callback(error, message) {
          if (error !== null) reject(error);
          else if (receive(message)) resolve();
          else restartSilence();
        },
      });
      cleanUp = () => {
        clearTimeout(silence);
        subscription.unsubscribe();
      };
      void subscription.closed.then(() => resolve());
      send(inbox);
    });
    try {
      await this.race(over.catch((error) => Promise.reject(this.#failure(error))));
    } finally {
      cleanUp();
    }
  }

  async sleep(durationMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const elapsed = new Promise((resolve) => {
      timer = setTimeout(resolve, durationMs);
    });
    await this.#paced(elapsed).finally(() => clearTimeout(timer));
  }

  /** Throws unless a request could be sent now. */
  checkConnected(): void {
    this.signal?.throwIfAborted();
    this.#checkConnection();
  }

  /** The outcome of `work`, unless the signal aborts first. */
  race<Result>(work: Promise<Result>): Promise<Result> {
    const { signal } = this;
    if (signal === undefined) return work;
    return new Promise((resolve, reject) => {
      const abort = () => reject(signal.reason);
      if (signal.aborted) abort();
      const stopWatching = onAbort(signal, abort);
      void work.then(resolve, reject).then(stopWatching);
    });
  }

  async #request<Result>(request: Request<Result>): Promise<Result> {
    this.#checkConnection();
    const options = { apiPrefix: this.apiPrefix, timeout: this.attemptMs };
    try {
      return await request(await jetstream(this.connection, options).jetstreamManager(false));
    } catch (error) {
      throw this.#failure(error);
    }
  }

  #checkConnection(): void {
    if (this.connection.isClosed()) throw disconnected(this.streamName);
    if (!this.isConnected) throw noAnswer(this.streamName);
  }

  /** Waits for `work`, and then for a time slice, since thousands of callers may wake together. */
  async #paced<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await this.race(work);
    } finally {
      await this.#requests.slice.wait();
    }
  }

  #failure(error: unknown): Error {
    return this.connection.isClosed()
      ? disconnected(this.streamName, error)
      : translate(this.streamName, error);
  }
}

/** Throws unless `value` is a name that is safe in a subject and as a directory on the server. */
function checkToken(name: string, value: unknown): string {
  if (typeof value === "string" && /^[\w-]{1,128}$/.test(value)) return value;
  throw invalid(
    `${name} must be 1 to 128 letters, digits, "-" or "_", not ${describeValue(value)}.`,
  );
}

/** The connection's inbox prefix, which permissions may require. The client's types hide it. */
function inboxPrefixOf(connection: NatsConnection): string | undefined {
  return (connection as { options?: { inboxPrefix?: string } }).options?.inboxPrefix;
}
