// Throwaway consumers on the server, made within its limits and despite a dead peer.
import { randomUUID } from "node:crypto";
import {
  AckPolicy,
  type ConsumerConfig,
  type ConsumerInfo,
  type JetStreamManager,
} from "@nats-io/jetstream";
import { nanos } from "@nats-io/nats-core";
import { ignore } from "../support/errors.js";
import { API, isRefusal } from "./errors.js";
import type { Link } from "./link.js";

/** How long the server keeps a consumer that nobody uses, unless the stream allows less. */
export const IDLE_MS = 60_000;
/** The first repeat of a request comes after this part of an attempt, and each later one doubles. */
const FIRST_HEDGE = 1 / 32;

type Settings = Partial<ConsumerConfig>;

export interface ConsumerTarget {
  name: string;
  replicas: number;
}

/** The answer's `config` has the limits that the server put on the consumer. */
export async function addConsumer(
  link: Link,
  stream: ConsumerTarget,
  settings: Settings,
): Promise<ConsumerInfo> {
  const config: Settings = {
    ack_policy: AckPolicy.None,
    inactive_threshold: nanos(IDLE_MS),
    num_replicas: 1,
    mem_storage: true,
    ...settings,
  };
  for (;;) {
    try {
      return await link.call((manager) => addHedged(link, manager, stream, config));
    } catch (error) {
      if (isRefusal(error, API.inactiveThresholdTooLong) && config.inactive_threshold !== 0) {
        // Zero stands for the stream's limit.
        config.inactive_threshold = 0;
      } else if (isRefusal(error, API.noTier) && config.num_replicas !== stream.replicas) {
        config.num_replicas = stream.replicas;
      } else {
        throw error;
      }
    }
  }
}

/** Does not wait for the answer: the server forgets an idle consumer anyway. */
export function deleteConsumer(link: Link, stream: string, name: string): void {
  if (!link.isConnected) return;
  const subject = `${link.apiPrefix}.CONSUMER.DELETE.${stream}.${name}`;
  link.connection.request(subject, undefined, { timeout: link.attemptMs }).catch(ignore);
}

/**
 * A cluster puts the consumer on any of the stream's peers, and an old one even on a peer that has
 * died. Then nobody answers, so the request is repeated while the first still waits. The first
 * consumer to be made is kept, and the others are deleted.
 */
async function addHedged(
  link: Link,
  { consumers }: JetStreamManager,
  stream: ConsumerTarget,
  config: Settings,
): Promise<ConsumerInfo> {
  const unanswered = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let isOver = false;
  try {
    return await new Promise((resolve, reject) => {
      const send = (waitMs: number, onError: (error: unknown) => void) => {
        const name = randomUUID();
        unanswered.add(name);
        consumers.add(stream.name, { ...config, name }).then(
          (info) => {
            unanswered.delete(name);
            if (isOver) deleteConsumer(link, stream.name, name);
            isOver = true;
            resolve(info);
          },
          (error: unknown) => {
            if (error instanceof Error && "apiError" in error) unanswered.delete(name);
            onError(error);
          },
        );
        // Under jsdom a timer is a number.
        if (stream.replicas > 1) timer = setTimeout(send, waitMs, 2 * waitMs, ignore);
        timer?.unref?.();
      };
      send(link.attemptMs * FIRST_HEDGE, reject);
    });
  } finally {
    isOver = true;
    clearTimeout(timer);
    for (const name of unanswered) deleteConsumer(link, stream.name, name);
  }
}
