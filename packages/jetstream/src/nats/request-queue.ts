import { Queue } from "../support/queue.js";
import { TimeSlice } from "../support/time-slice.js";
import { NoAnswerError } from "./errors.js";

/**
 * Bounds the requests in flight. Unbounded, their answers would hold the event loop, outlast their
 * timeouts, and fill the server's buffer for this connection until the server drops it.
 */
export class RequestQueue {
  /** Paces the sending of requests. Callers pace their work on the answers with it too. */
  readonly slice = new TimeSlice();
  readonly #maxInFlight: number;
  readonly #waiters = new Queue<{ admit(): void; reject(error: unknown): void }>();
  readonly #unsent = new Map<string, Promise<unknown>>();
  #inFlight = 0;
  #answers = 0;

  constructor(maxInFlight: number) {
    this.#maxInFlight = maxInFlight;
  }

  /**
   * Calls `send` when its turn comes. Calls with the same `key` share one request, but only until
   * it is sent, so that no caller gets an answer from before its call.
   */
  run<Answer>(send: () => Promise<Answer>, key?: string): Promise<Answer> {
    if (key === undefined) return this.#admit().then(() => this.#send(send));
    let answer = this.#unsent.get(key) as Promise<Answer> | undefined;
    if (answer === undefined) {
      const admitted = this.#admit().finally(() => this.#unsent.delete(key));
      answer = admitted.then(() => this.#send(send));
      this.#unsent.set(key, answer);
    }
    return answer;
  }

  async #admit(): Promise<void> {
    if (this.#inFlight < this.#maxInFlight) this.#inFlight++;
    else await new Promise<void>((admit, reject) => this.#waiters.push({ admit, reject }));
    await this.slice.wait();
  }

  async #send<Answer>(send: () => Promise<Answer>): Promise<Answer> {
    const answersBefore = this.#answers;
    try {
      const answer = await send();
      this.#answers++;
      return answer;
    } catch (error) {
      // On a silent server, queued requests would otherwise time out one group after another.
      if (error instanceof NoAnswerError && this.#answers === answersBefore) {
        for (const { reject } of this.#waiters.takeAll()) reject(error);
      }
      throw error;
    } finally {
      const next = this.#waiters.shift();
      if (next === undefined) this.#inFlight--;
      else next.admit();
    }
  }
}
