import { onAbort } from "@log/log/backend";
import type { Route, Sender, Watch } from "../route.js";
import { dial } from "../socket/endpoint.js";
import { sayHello } from "../socket/handshake.js";
import { Channel, Disconnected } from "../wire/channel.js";
import { ANSWERS } from "../wire/limits.js";
import {
  type Answer,
  type Append,
  asAnswer,
  type Chore,
  errorOf,
  type Request,
  type Result,
} from "../wire/messages.js";

interface Question {
  resolve(result: Result): void;
  reject(error: unknown): void;
  onProgress: Watch["onProgress"] | undefined;
}

/** The way to a holder elsewhere. */
export class Connection implements Route {
  readonly startOffset: number;
  readonly ended: Promise<void>;
  readonly #channel: Channel;
  readonly #questions = new Map<number, Question>();
  #nextId = 0;

  /** Waits for as long as the holder takes to open the log, or until `signal` aborts. */
  static async open(dir: string, signal: AbortSignal): Promise<Connection | "nobody" | "not now"> {
    const found = await dial(dir);
    if (typeof found === "string") return found;
    const channel = new Channel(found.socket);
    const stopWatching = onAbort(signal, () => channel.close());
    try {
      signal.throwIfAborted();
      const { nextOffset } = await sayHello({ channel, dir, name: found.name });
      return new Connection(channel, nextOffset);
    } catch (error) {
      channel.close();
      if (error instanceof Disconnected) return "not now";
      throw error;
    } finally {
      stopWatching();
    }
  }

  private constructor(channel: Channel, startOffset: number) {
    this.startOffset = startOffset;
    this.#channel = channel;
    this.ended = channel.closed.then(() => {
      for (const { reject } of this.#questions.values()) reject(new Disconnected());
      this.#questions.clear();
    });
    channel.listen(ANSWERS, ({ head }) => this.#onAnswer(asAnswer(head)));
  }

  get isEnded(): boolean {
    return this.#channel.isClosed;
  }

  append(request: Append, body: Buffer, { onPieceSent }: Sender): Promise<Result> {
    const id = this.#nextId++;
    this.#channel.send({ id, ...request } satisfies Request, body, onPieceSent);
    return this.#answerTo(id);
  }

  perform(chore: Chore, { signal, intervalMs, onProgress }: Watch): Promise<Result> {
    const id = this.#nextId++;
    const abort = () => this.#channel.send({ type: "abort", id } satisfies Request);
    const stopWatching = onAbort(signal, abort);
    this.#channel.send({ id, intervalMs, ...chore } satisfies Request);
    return this.#answerTo(id, onProgress).finally(stopWatching);
  }

  close(): Promise<void> {
    this.#channel.close();
    return this.ended;
  }

  #answerTo(id: number, onProgress?: Watch["onProgress"]): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.isEnded) throw new Disconnected();
      this.#questions.set(id, { resolve, reject, onProgress });
    });
  }

  #onAnswer(answer: Answer): void {
    const question = this.#questions.get(answer.id);
    if (answer.type === "progress") {
      question?.onProgress?.(answer.fraction);
      return;
    }
    this.#questions.delete(answer.id);
    if (answer.type === "done") question?.resolve(answer);
    else question?.reject(errorOf(answer));
  }
}
