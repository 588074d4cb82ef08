import type { Route, Sender } from "../route.js";
import { type Channel, Disconnected } from "../wire/channel.js";
import type { Frame } from "../wire/frames.js";
import { REQUESTS } from "../wire/limits.js";
import { malformed } from "../wire/malformed.js";
import {
  type Answer,
  type Append,
  asRequest,
  type Chore,
  type Result,
  refusalOf,
} from "../wire/messages.js";

/** With so many chores open, nothing more is read from a client until one is done. */
const MAX_CHORES = 256;
const MIN_INTERVAL_MS = 10;

/** The holder, as its clients' sessions see it. */
export interface Servant extends Pick<Route, "isEnded" | "append" | "perform"> {
  readonly log: { readonly nextOffset: number };
}

/** One client's requests. Whatever that client does wrong ends this session, and nothing else. */
export class Session implements Sender {
  readonly #channel: Channel;
  readonly #servant: Servant;
  readonly #chores = new Map<number, AbortController>();
  #isAppending = false;
  /** An abort may cross its chore's answer, but there can be no more of them than chores. */
  #allowedAborts = 0;

  constructor(channel: Channel, servant: Servant) {
    this.#channel = channel;
    this.#servant = servant;
  }

  start(): void {
    const channel = this.#channel;
    channel.shouldPause = () =>
      channel.isCongested || this.#chores.size >= MAX_CHORES || this.#servant.isEnded;
    void channel.closed.then(() => {
      for (const chore of this.#chores.values()) chore.abort();
    });
    channel.listen(REQUESTS, (frame) => this.#onRequest(frame));
  }

  isWaiting(): boolean {
    return !this.#channel.isClosed;
  }

  #onRequest({ head, body }: Frame): void {
    const request = asRequest(head);
    const { id } = request;
    if (request.type === "append") {
      if (this.#isAppending) throw malformed("an append is still open");
      void this.#answer(id, this.#append(request, body));
    } else if (request.type === "abort") {
      if (this.#allowedAborts-- === 0) throw malformed("there is nothing to abort");
      this.#chores.get(id)?.abort();
    } else {
      if (this.#chores.has(id)) throw malformed("its id is in use");
      void this.#answer(id, this.#perform(id, request, request.intervalMs));
    }
  }

  async #append(request: Append, body: Buffer): Promise<Result> {
    this.#isAppending = true;
    const result = await this.#servant.append(request, body, this);
    this.#isAppending = false;
    return result;
  }

  async #perform(id: number, chore: Chore, intervalMs: number): Promise<Result> {
    const controller = new AbortController();
    this.#chores.set(id, controller);
    this.#allowedAborts++;
    try {
      return await this.#servant.perform(chore, {
        signal: controller.signal,
        intervalMs: Math.max(MIN_INTERVAL_MS, intervalMs),
        onProgress: (fraction) => {
          if (!this.#channel.isCongested) this.#send({ type: "progress", id, fraction });
        },
      });
    } finally {
      this.#chores.delete(id);
    }
  }

  async #answer(id: number, work: Promise<Result>): Promise<void> {
    try {
      this.#send({ type: "done", id, ...(await work) });
    } catch (error) {
      if (!(error instanceof Disconnected)) this.#send({ type: "failed", id, ...refusalOf(error) });
      // A holder that has ended lets its clients go once the lock is free.
      else if (!this.#servant.isEnded) this.#channel.close();
    }
    this.#channel.resume();
  }

  #send(answer: Answer): void {
    this.#channel.send(answer);
  }
}
