import { LogError } from "@log/errors";
import { optionalInteger } from "@log/log/backend";
import {
  type MsgRequest,
  RetentionPolicy,
  StorageType,
  type StreamConfig,
  type StreamInfo,
  type StreamState,
} from "@nats-io/jetstream";
import { nanos } from "@nats-io/nats-core";
import { decode, isMarker, type LogMessage } from "../format/message.js";
import type { Incoming } from "../nats/cursor.js";
import { noStream } from "../nats/errors.js";
import type { Link } from "../nats/link.js";
import { invalid } from "../support/errors.js";
import { ensureStream, findStream } from "./ensure.js";
import { StateStore } from "./state-store.js";

const MAX_REPLICAS = 5;
/** The size of a new stream, where the account requires one. */
const REQUIRED_MAX_BYTES = 1024 * 1024 * 1024;
/** The least that a server allows. It keeps messages' ids in memory this long, which we need not. */
const DUPLICATE_WINDOW_MS = 100;

export function replicasOf({ replicas }: { replicas?: number | undefined }): number {
  return optionalInteger("replicas", replicas, 1, MAX_REPLICAS) ?? 1;
}

/** A stream that holds a log, or may come to. Like its link, it makes one attempt at each call. */
export class Stream {
  readonly link: Link;
  readonly stateStore: StateStore;
  readonly #info: StreamInfo;
  readonly #config: StreamConfig;

  static async open(link: Link): Promise<Stream> {
    const info = await findStream(link, link.streamName);
    if (info === undefined) throw noStream(link.streamName);
    return new Stream(link, info);
  }

  static async openOrCreate(link: Link, replicas: number): Promise<Stream> {
    const wanted = {
      name: link.streamName,
      subjects: [`log.${link.streamName}`],
      num_replicas: replicas,
      storage: StorageType.File,
      duplicate_window: nanos(DUPLICATE_WINDOW_MS),
    };
    const beforeReserving = () => new StateStore(link, wanted).make();
    const sizing = { maxBytes: REQUIRED_MAX_BYTES, beforeReserving };
    return new Stream(link, await ensureStream(link, wanted, sizing));
  }

  private constructor(link: Link, info: StreamInfo) {
    const { config } = info;
    if (config.retention !== RetentionPolicy.Limits) {
      throw invalid(
        `The stream ${link.streamName} deletes what has been read. A log needs the retention "limits".`,
      );
    }
    this.link = link;
    this.stateStore = new StateStore(link, config);
    this.#info = info;
    this.#config = config;
  }

  get name(): string {
    return this.link.streamName;
  }

  get replicas(): number {
    return this.#config.num_replicas;
  }

  /** Whether the stream is on a cluster, where it has replicas or may be given some at any time. */
  get isClustered(): boolean {
    return this.replicas > 1 || Boolean(this.#info.cluster?.name);
  }

  /** Whether the server adds a marker when the last record ages out. */
  get hasMarkers(): boolean {
    return Boolean(this.#config.subject_delete_marker_ttl);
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
    return new Stream(this.link.withSignal(signal), this.#info);
  }

  async fetchState(): Promise<StreamState> {
    const { name } = this;
    return (await this.link.call(({ streams }) => streams.info(name), `info ${name}`)).state;
  }

  async messageAt(sequence: number): Promise<LogMessage | undefined> {
    return this.#decode(await this.#get({ seq: sequence }));
  }

  /** The log's message at `sequence`, or else its first after that. */
  async messageFrom(sequence: number): Promise<LogMessage | undefined> {
    const message = await this.incomingFrom(sequence);
    return message && (this.#decode(message) ?? this.messageFrom(message.sequence + 1));
  }

  async lastMessage(): Promise<LogMessage | undefined> {
    return this.#decode(await this.#get({ last_by_subj: ">" }));
  }

  async isMarkerAt(sequence: number): Promise<boolean> {
    return isMarker((await this.#get({ seq: sequence }))?.headers);
  }

  /** The message at `sequence` or else the first after it, whoever wrote it. */
  incomingFrom(sequence: number): Promise<Incoming | undefined> {
    const query = { seq: sequence, next_by_subj: ">" };
    return this.#get(query);
  }

  /** Fetches a message from the leader. A direct get is faster, but a stale replica may answer. */
  async #get(query: MsgRequest): Promise<Incoming | undefined> {
    const key = `get ${JSON.stringify(query)}`;
    const message = await this.link.call(
      ({ streams }) => streams.getMessage(this.name, query),
      key,
    );
    if (message === null) return undefined;
    return { sequence: message.seq, headers: message.header, data: message.data };
  }

  #decode(message: Incoming | undefined): LogMessage | undefined {
    if (message === undefined || isMarker(message.headers)) return undefined;
    return decode(this.name, message);
  }
}
