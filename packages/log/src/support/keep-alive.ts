import { MessageChannel, type MessagePort } from "node:worker_threads";

/**
 * Keeps the process from exiting. It listens on a port that nobody writes to, since the usual long
 * timer holds nothing when timers are faked.
 */
export class KeepAlive {
  #channel: { port1: MessagePort; port2: MessagePort } | undefined;

  hold(): void {
    if (this.#channel === undefined) {
      this.#channel = new MessageChannel();
      this.#channel.port1.on("message", () => {});
    }
    this.#channel.port1.ref();
  }

  release(): void {
    this.#channel?.port1.unref();
  }

  close(): void {
    this.#channel?.port1.close();
    this.#channel = undefined;
  }
}
