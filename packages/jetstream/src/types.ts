import type { Codec, LogError, LogOptions, TaskOptions } from "@log/log";
import type { NatsConnection } from "@nats-io/nats-core";

/** Which stream, and how long to wait for it. */
export interface StreamOptions {
  /** The stream's name: 1 to 128 letters, digits, "-" or "_". */
  stream: string;
  /** The JetStream domain, if it is not the one that the connection is in. */
  domain?: string | undefined;
  /** How long to keep trying once the server stops answering. 15,000 by default. */
  timeoutMs?: number | undefined;
}

export interface JetStreamLogOptions<T = Buffer> extends StreamOptions {
  /** How many replicas, from 1 (the default) to 5. Used only if the stream has to be made. */
  replicas?: number | undefined;
  codec?: Codec<T> | undefined;
}

export interface MirrorOptions extends StreamOptions {
  /** The connection to use, which stays the caller's to close. */
  connection: NatsConnection;
  /** How many replicas, from 1 (the default) to 5. Used only if the stream has to be made. */
  replicas?: number | undefined;
  /** The local consumer that marks what has been shipped. `mirror:<stream>` by default. */
  consumer?: string | undefined;
  /** Goes on shipping, through outages of any length, until the log closes or `signal` aborts. */
  follow?: boolean | undefined;
  /** Stops the mirror, which then throws the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Called once the stream has been checked, and whenever it has acknowledged more. */
  onProgress?: ((progress: MirrorReport) => void) | undefined;
  /** Hears of each failure that the mirror will try to outlast. */
  onRetry?: ((error: LogError) => void) | undefined;
}

export interface MirrorReport {
  /** How many records the stream has acknowledged to this call. */
  shippedRecords: number;
  /** Everything below this offset has reached the stream. */
  nextOffset: number;
  /** How many offsets lie between `nextOffset` and the end of the local log. */
  lag: number;
}

export interface RestoreOptions extends StreamOptions, TaskOptions {
  /** The connection to use, which stays the caller's to close. */
  connection: NatsConnection;
  /** How the local log is written. */
  log?: Pick<LogOptions, "segmentBytes" | "compression" | "index" | "fs"> | undefined;
}

export interface RestoreReport {
  /** How many records this call added. */
  restoredRecords: number;
  /** How many messages someone had deleted from the range restored. Their offsets are gaps. */
  deletedMessages: number;
  firstOffset: number;
  nextOffset: number;
}
