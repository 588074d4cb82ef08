import { LogError } from "@log/errors";
import { closed, type Sharing } from "@log/log/backend";
import { Deadline } from "./deadline.js";
import { type Candidate, elect } from "./election.js";
import { Holder } from "./holder/holder.js";
import type { Route } from "./route.js";
import type { Result } from "./wire/messages.js";

/** A handle's way to the writer, whoever that is. When one route ends, it finds the next. */
export class Link<T> {
  /** How long a holder may leave a call unanswered. */
  readonly timeoutMs: number;
  /** Set while this handle is the holder. */
  holder: Holder<T> | undefined;
  /** What the holders have told of the log. */
  nextOffset = 0;
  durableOffset = 0;
  readonly #sharing: Sharing<T>;
  readonly #closer = new AbortController();
  #route: Route | undefined;
  #search: Promise<Route> | undefined;
  #candidate: Candidate | undefined;

  constructor(sharing: Sharing<T>, timeoutMs: number) {
    this.#sharing = sharing;
    this.timeoutMs = timeoutMs;
  }

  async open(): Promise<void> {
    const timer = new AbortController();
    const deadline = this.deadline(() => timer.abort(this.silence()));
    const { lockTimeoutMs } = this.#sharing.settings;
    try {
      await this.#elect({
        signal: timer.signal,
        isTakeover: false,
        lockTimeoutMs,
        isLockedOut: false,
      });
    } finally {
      deadline.cancel();
    }
  }

  /** The route of the moment. It may end at any time. */
  route(): Route | Promise<Route> {
    if (this.#route?.isEnded === false) return this.#route;
    const search = this.#beginSearch();
    if (this.#candidate) this.#candidate.lockTimeoutMs = this.#sharing.settings.lockTimeoutMs;
    return search;
  }

  /** The time that a holder has to answer. A wait for a plain `Log` has a limit of its own. */
  deadline(onPassed: () => void): Deadline {
    const isLockedOut = () => this.#candidate?.isLockedOut === true;
    return new Deadline(this.timeoutMs, onPassed, isLockedOut).keepAlive();
  }

  note({ nextOffset, durableOffset }: Result): void {
    this.nextOffset = Math.max(this.nextOffset, nextOffset);
    this.durableOffset = Math.max(this.durableOffset, durableOffset);
  }

  silence(): LogError {
    return new LogError(
      "LOG_BUSY",
      `The process that holds ${this.#sharing.settings.dir} has not answered for ${this.timeoutMs} ms. It may be stopped, or stuck on its disk: resume it or end it.`,
      { cause: Object.assign(new Error("ETIMEDOUT"), { code: "ETIMEDOUT" }) },
    );
  }

  async close(): Promise<void> {
    this.#closer.abort(closed(`The log in ${this.#sharing.settings.dir}`));
    await this.#search?.catch(() => {});
    await this.#route?.close();
  }

  /** Until some call needs its result, it does not wait for a plain `Log`, and so holds up no exit. */
  #beginSearch(): Promise<Route> {
    if (this.#search !== undefined) return this.#search;
    const { signal } = this.#closer;
    const candidate = { signal, isTakeover: true, lockTimeoutMs: 0, isLockedOut: false };
    this.#candidate = candidate;
    this.#search = Promise.resolve(this.#route?.ended)
      .then(() => {
        this.#route = undefined;
        return this.#elect(candidate);
      })
      .finally(() => {
        this.#search = undefined;
      });
    return this.#search;
  }

  async #elect(candidate: Candidate): Promise<Route> {
    this.#candidate = candidate;
    const route = await elect(this.#sharing, candidate);
    const holder = route instanceof Holder ? route : undefined;
    this.#route = route;
    this.holder = holder;
    this.nextOffset = Math.max(this.nextOffset, route.startOffset);
    // The next holder is found at once, since retention and compaction need one too. If that fails,
    // the next call tries again and has somebody to tell.
    route.ended
      .then(() => {
        if (holder !== undefined) this.note(holder.log);
        if (this.holder === holder) this.holder = undefined;
        return this.#beginSearch();
      })
      .catch(() => {});
    return route;
  }
}
