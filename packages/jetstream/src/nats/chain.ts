import { randomBytes } from "node:crypto";

/**
 * Has the server store each message of a window only straight after the one before it, so that
 * whatever it drops or refuses, it stores the first few. An expected sequence would not do, since
 * another writer's message can fulfil it.
 *
 * This is for servers outside a cluster. Each replica would check the condition by itself, and
 * one that has just caught up may not know the last id, and so refuse what the leader stored.
 */
export class Chain {
  readonly #prefix = randomBytes(9).toString("base64url");

  /** The headers of the window's message number `at`. */
  headersAt(at: number): Record<string, string> {
    const id = `${this.#prefix}${at}`;
    if (at === 0) return { "Nats-Msg-Id": id };
    return { "Nats-Msg-Id": id, "Nats-Expected-Last-Msg-Id": `${this.#prefix}${at - 1}` };
  }
}
