import { LogError } from "@log/errors";
import { optionalInteger } from "@log/log/backend";
import {
  type MsgRequest,
  RetentionPolicy,
  type StreamConfig,
  type StreamState,
} from "@nats-io/jetstream";
import { decode, type LogMessage } from "../format/message.js";
import { noStream } from "../nats/errors.js";
import type { Link } from "../nats/link.js";
import { invalid } from "../support/errors.js";
import { ensureStream, findStream } from "./ensure.js";
import { StateStore } from "./state-store.js";

const MAX_REPLICAS = 5;

export function replicasOf({ replicas }: { replicas?: number | undefined }): number {
  return optionalInteger("replicas", replicas, 1, MAX_REPLICAS) ?? 1;
}

/** A stream that holds a log, or may come to. Like its link, it makes one attempt at each call. */
export class Stream {
  readonly link: Link;
  readonly stateStore: StateStore;
  readonly #config: StreamConfig;

  static async open(link: Link): Promise<Stream> {
    const config = await findStream(link, link.streamName);
    if (config === undefined) throw noStream(link.streamName);
    return new Stream(link, config);
  }

  static async openOrCreate(link: Link, replicas: number): Promise<Stream> {
    const wanted = {
      name: link.streamName,
      subjects: [`log.${link.streamName}`],
      num_replicas: replicas,
    };
    return new Stream(link, await ensureStream(link, wanted));
  }

  private constructor(link: Link, config: StreamConfig) {
    if (config.retention !== RetentionPolicy.Limits) {
      throw invalid(
        `The stream ${link.streamName} deletes what has been read. A log needs the retention "limits".`,
      );
    }
    this.link = link;
    this.stateStore = new StateStore(link, config.num_replicas);
    this.#config = config;
  }

  get name(): string {
    return this.link.streamName;
  }

  /** Where records are published, if the stream is writable. */
  get subject(): string {
    return this.#config.subjects?.[0] ?? "";
  }

  /** The most that a message may take, with its headers. */
  get maxMessageBytes(): number {
    const { max_msg_size } = this.#config;
    const maxPayload = this.link.connection.info?.max_payload ?? Number.POSITIVE_INFINITY;
    return max_msg_size > 0 ? Math.min(max_msg_size, maxPayload) : maxPayload;
  }

  checkWritable(): void {
    const { subjects, no_ack } = this.#config;
    if (subjects?.length === 1 && !/(^|\.)[*>](\.|$)/.test(this.subject) && !no_ack) return;
    throw invalid(
      `To be written as a log, the stream ${this.name} needs acknowledgements and exactly one subject, without wildcards.`,
    );
  }

  tooLarge(what: string, sizeBytes: number): LogError {
    return new LogError(
      "LOG_TOO_LARGE",
      `${what} needs a message of ${sizeBytes} bytes, and the stream ${this.name} takes ${this.maxMessageBytes}. Raise the server's max_payload, or the stream's max_msg_size.`,
    );
  }

  withSignal(signal: AbortSignal): Stream {
    return new Stream(this.link.withSignal(signal), this.#config);
  }

  async fetchState(): Promise<StreamState> {
    const { name } = this;
    return (await this.link.call(({ streams }) => streams.info(name), `info ${name}`)).state;
  }

  messageAt(sequence: number): Promise<LogMessage | undefined> {
    return this.#get({ seq: sequence });
  }

  /** The message at `sequence`, or else the first after it. */
  messageFrom(sequence: number): Promise<LogMessage | undefined> {
    const query = { seq: sequence, next_by_subj: ">" };
    return this.#get(query);
  }

  lastMessage(): Promise<LogMessage | undefined> {
    return this.#get({ last_by_subj: ">" });
  }

  /** Fetches a message from the leader. A direct get is faster, but a stale replica may answer. */
  async #get(query: MsgRequest): Promise<LogMessage | undefined> {
    const key = `get ${JSON.stringify(query)}`;
    const message = await this.link.call(
      ({ streams }) => streams.getMessage(this.name, query),
      key,
    );
    if (message === null) return undefined;
    const { seq: sequence, header: headers, data } = message;
    return decode(this.name, { sequence, headers, data });
  }
}
