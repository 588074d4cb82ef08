import type { LogError } from "@log/errors";
import type { CompactOptions, Log, Writes } from "@log/log";
import { atIntervals, type Call, type Hold, type Sharing } from "@log/log/backend";
import type { Route, Sender, Watch } from "../route.js";
import { Disconnected } from "../wire/channel.js";
import type { Append, Chore, Result } from "../wire/messages.js";
import { Rounds } from "./rounds.js";
import { Server } from "./server.js";
import { hasEnded, storeCalls } from "./store-calls.js";

/** The handle that has the writer's lock. It writes for itself and for all the others. */
export class Holder<T> implements Route {
  readonly log: Log<T>;
  readonly startOffset: number;
  readonly ended: Promise<void>;
  isEnded = false;
  readonly #hold: Hold<T>;
  readonly #server: Server;
  readonly #isDurable: boolean;
  readonly #rounds = new Rounds();
  #closing: Promise<void> | undefined;

  /** `LOG_LOCKED` if another has the lock. */
  static async open<T>(sharing: Sharing<T>): Promise<Holder<T>> {
    const server = new Server(sharing.settings);
    try {
      // It listens from the moment that it has the lock, which is how the others tell a long
      // recovery from a plain `Log`.
      const holder = new Holder(sharing, await sharing.hold(() => server.listen()), server);
      server.serve(holder, () => sharing.checkPlace());
      return holder;
    } catch (error) {
      server.disconnectAll();
      throw error;
    }
  }

  private constructor({ settings }: Sharing<T>, hold: Hold<T>, server: Server) {
    this.log = hold.log;
    this.startOffset = hold.log.nextOffset;
    this.#hold = hold;
    this.#server = server;
    this.#isDurable = settings.durability === "fsync";
    this.ended = hold.ended.then((reason) => this.#stepDown(reason, settings.onError));
  }

  get writes(): Writes {
    return this.#hold.writes();
  }

  /** For a call of this handle's own, which dies with it and so needs no producer. */
  appendOwn(call: Call): Promise<number> {
    return this.#hold.append(call);
  }

  append(request: Append, body: Buffer, sender: Sender): Promise<Result> {
    const store = () => this.#store(request, body, sender);
    return request.isDurable || this.#isDurable ? this.#rounds.take(sender, store) : store();
  }

  async #store(request: Append, body: Buffer, sender: Sender): Promise<Result> {
    const { log } = this;
    try {
      const isWanted = () => !this.isEnded && sender.isWaiting?.() !== false;
      if (!isWanted()) throw new Disconnected();
      const outcomes = await storeCalls(this.#hold, request, body, isWanted);
      const isStored = (outcome: unknown) => typeof outcome === "number";
      const needsSync = request.isDurable && outcomes.some(isStored);
      if (needsSync && log.durableOffset < log.nextOffset) await log.sync();
      return { nextOffset: log.nextOffset, durableOffset: log.durableOffset, outcomes };
    } catch (cause) {
      // The calls may be stored by now, so no refusal would be true. A repeat will tell.
      throw new Disconnected("", { cause });
    }
  }

  async perform(chore: Chore, watch: Watch): Promise<Result> {
    const { log } = this;
    let fraction = 0;
    let steps = this.#hold.compactionSteps();
    // A compaction reports nothing while it waits for another. If none gets on, the disk is stuck.
    const stopPulse = atIntervals(watch.intervalMs, () => {
      const lastSteps = steps;
      steps = this.#hold.compactionSteps();
      if (chore.type === "compact" && steps > lastSteps) watch.onProgress(fraction);
    });
    try {
      const report = await this.#perform(chore, watch.signal, (progress) => {
        fraction = progress.fraction;
        watch.onProgress(fraction);
      });
      return { ...report, nextOffset: log.nextOffset, durableOffset: log.durableOffset };
    } catch (cause) {
      throw hasEnded(cause) ? new Disconnected("", { cause }) : cause;
    } finally {
      stopPulse();
    }
  }

  /** The clients are let go last, so that the first of them to try finds the lock free. */
  close(): Promise<void> {
    this.isEnded = true;
    this.#closing ??= this.log.close().finally(() => this.#server.disconnectAll());
    return this.#closing;
  }

  async #perform(chore: Chore, signal: AbortSignal, onProgress: CompactOptions["onProgress"]) {
    const { log } = this;
    if (chore.type === "compact") {
      const { tombstoneGraceMs, memoryBytes } = chore;
      return log.compact({ tombstoneGraceMs, memoryBytes, signal, onProgress });
    }
    await (chore.type === "sync" ? log.sync() : log[chore.type](chore.offset));
    return undefined;
  }

  /** A writer that has failed makes way, so that the next one's recovery can put the log right. */
  async #stepDown(reason: LogError, onError: (error: LogError) => void): Promise<void> {
    if (!this.isEnded) onError(reason);
    await this.close().catch(() => {});
  }
}
