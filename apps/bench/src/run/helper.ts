// The further processes that some cases need: a follower, a reader, a writer to kill.
import { type ChildProcess, fork } from "node:child_process";
import { on, once } from "node:events";
import { fileURLToPath } from "node:url";
import type { HELPERS } from "./helpers.js";

/** Beside the bundle that this file ends up in. */
export const CHILD_PATH = fileURLToPath(new URL("child.js", import.meta.url));

export type HelperName = keyof typeof HELPERS;

export interface HelperJob {
  helper: HelperName;
  input: unknown;
}

/** The case's end of the line. */
export class Helper<Name extends HelperName> {
  readonly #child: ChildProcess;
  readonly #messages: AsyncIterator<unknown[]>;
  readonly #closed: Promise<unknown[]>;

  constructor(helper: Name, input: Parameters<(typeof HELPERS)[Name]>[0]) {
    this.#child = fork(CHILD_PATH, [JSON.stringify({ helper, input } satisfies HelperJob)]);
    this.#messages = on(this.#child, "message");
    this.#closed = once(this.#child, "close");
  }

  async receive<Message>(): Promise<Message> {
    const next = await Promise.race([this.#messages.next(), this.#closed.then(() => undefined)]);
    if (next === undefined) throw new Error("A helper process ended before it had answered.");
    return next.value[0];
  }

  ask<Message>(message: string): Promise<Message> {
    this.#child.send(message);
    return this.receive();
  }

  kill(): void {
    this.#child.kill("SIGKILL");
  }

  /** Resolves once it is gone, however it ended. */
  async gone(): Promise<void> {
    await this.#closed;
  }

  async exited(expectedSignal: NodeJS.Signals): Promise<void> {
    const [code, signal] = await this.#closed;
    // Windows reports a process that killed itself as having exited with 1.
    if (process.platform === "win32" ? code !== 1 : signal !== expectedSignal)
      throw new Error(`A helper process ended with ${signal ?? code}.`);
  }
}

/** A child's end of the line. */
export const parent = {
  send(message: unknown): Promise<void> {
    return new Promise((resolve) => process.send?.(message, undefined, {}, () => resolve()));
  },
  async ask(message: string): Promise<void> {
    await Promise.all([once(process, "message"), parent.send(message)]);
  },
};

export type Parent = typeof parent;
