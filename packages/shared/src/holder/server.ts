import type { Socket } from "node:net";
import type { LogError } from "@log/errors";
import type { Lock } from "@log/fs";
import { Deadline } from "../deadline.js";
import { Endpoint } from "../socket/endpoint.js";
import { greet } from "../socket/handshake.js";
import { Channel } from "../wire/channel.js";
import { type Servant, Session } from "./session.js";

/** Callers who have not yet shown who they are: how many may wait, and for how long. */
const MAX_STRANGERS = 512;
const HELLO_TIMEOUT_MS = 10_000;

/** The holder's connections. */
export class Server {
  readonly #dir: string;
  readonly #endpoint: Endpoint;
  readonly #channels = new Set<Channel>();
  /** Oldest first. */
  readonly #strangers = new Set<Channel>();
  #startServing!: (servant: Servant) => void;
  readonly #servant = new Promise<Servant>((resolve) => {
    this.#startServing = resolve;
  });

  constructor({ dir, onError }: { dir: string; onError(error: LogError): void }) {
    this.#dir = dir;
    this.#endpoint = new Endpoint(dir, {
      onConnection: (socket, name) => void this.#admit(socket, name),
      onError,
    });
  }

  /** Callers wait in their handshake until `serve`. */
  async listen(): Promise<Lock> {
    await this.#endpoint.listen();
    return this.#endpoint;
  }

  serve(servant: Servant, checkPlace: () => void): void {
    this.#startServing(servant);
    this.#endpoint.keepInPlace(checkPlace);
  }

  disconnectAll(): void {
    for (const channel of this.#channels) channel.close();
  }

  async #admit(socket: Socket, name: string): Promise<void> {
    const channel = new Channel(socket);
    this.#channels.add(channel);
    void channel.closed.then(() => this.#channels.delete(channel));
    try {
      const welcome = await this.#asStranger(channel, greet({ channel, dir: this.#dir, name }));
      const servant = await this.#servant;
      if (servant.isEnded || channel.isClosed) return;
      welcome(servant.log.nextOffset);
      new Session(channel, servant).start();
    } catch {
      channel.close();
    }
  }

  async #asStranger<Result>(channel: Channel, greeting: Promise<Result>): Promise<Result> {
    const strangers = this.#strangers;
    const [oldest] = strangers;
    if (oldest !== undefined && strangers.size >= MAX_STRANGERS) {
      strangers.delete(oldest);
      oldest.close();
    }
    strangers.add(channel);
    const deadline = new Deadline(HELLO_TIMEOUT_MS, () => channel.close());
    try {
      return await greeting;
    } finally {
      deadline.cancel();
      strangers.delete(channel);
    }
  }
}
