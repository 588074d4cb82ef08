import { LogError } from "@log/errors";
import { closed, type Sharing } from "@log/log/backend";
import { Deadline } from "./deadline.js";
import { elect } from "./election.js";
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

  constructor(sharing: Sharing<T>, timeoutMs: number) {
    this.#sharing = sharing;
    this.timeoutMs = timeoutMs;
  }

  async open(): Promise<void> {
    const { lockTimeoutMs } = this.#sharing.settings;
    // The extra second lets the election say first that it has met a plain `Log`.
    const timeoutMs = Math.max(this.timeoutMs, lockTimeoutMs + 1000);
    const timer = new AbortController();
    const deadline = new Deadline(timeoutMs, () =>
      timer.abort(this.silence(timeoutMs)),
    ).keepAlive();
    try {
      this.#use(await elect(this.#sharing, timer.signal, false));
    } finally {
      deadline.cancel();
    }
  }

  /** The route of the moment. It may end at any time. */
  route(): Route | Promise<Route> {
    if (this.#route?.isEnded === false) return this.#route;
    this.#search ??= this.#findNext().finally(() => {
      this.#search = undefined;
    });
    return this.#search;
  }

  note({ nextOffset, durableOffset }: Result): void {
    this.nextOffset = Math.max(this.nextOffset, nextOffset);
    this.durableOffset = Math.max(this.durableOffset, durableOffset);
  }

  silence(timeoutMs = this.timeoutMs): LogError {
    return new LogError(
      "LOG_BUSY",
      `The process that holds ${this.#sharing.settings.dir} has not answered for ${timeoutMs} ms. It may be stopped, or stuck on its disk: resume it or end it.`,
    );
  }

  async close(): Promise<void> {
    this.#closer.abort(closed(`The log in ${this.#sharing.settings.dir}`));
    await this.#search?.catch(() => {});
    await this.#route?.close();
  }

  async #findNext(): Promise<Route> {
    await this.#route?.ended;
    this.#route = undefined;
    return this.#use(await elect(this.#sharing, this.#closer.signal, true));
  }

  #use(route: Route): Route {
    const holder = route instanceof Holder ? (route as Holder<T>) : undefined;
    this.#route = route;
    this.holder = holder;
    this.nextOffset = Math.max(this.nextOffset, route.startOffset);
    // The next holder is found at once, since retention and compaction need one too. If that fails,
    // the next call tries again and has somebody to tell.
    route.ended
      .then(() => {
        if (holder !== undefined) this.note(holder.log);
        if (this.holder === holder) this.holder = undefined;
        return this.route();
      })
      .catch(() => {});
    return route;
  }
}
