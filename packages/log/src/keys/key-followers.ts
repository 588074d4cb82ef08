import type { TextRecord } from "@log/segment";
import type { Cursor, Reader } from "../read/reader.js";
import { type Sleeper, Wakeups } from "../read/wakeups.js";
import { Queue } from "../support/queue.js";

/** A follower that falls this far behind searches for itself, until it is at the end again. */
const MAX_UNREAD = 256;
/** If nobody has waited while this many offsets came, a new follower is not kept waiting for them. */
const MAX_IDLE_OFFSETS = 16 * 1024;

/** One follower's share of what is appended. */
export interface Subscription {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  /** Of the key's records from `from` on, less those that the follower has taken. */
  readonly offsets: Queue<number>;
  /** Set once it is told of no more: the offset from which it knows nothing. */
  endOffset: number | undefined;
  sleeper: Sleeper | undefined;
}

/** Reads each new record once for all the followers of keys on a handle, and wakes only that key's. */
export class KeyFollowers {
  readonly #reader: Reader;
  readonly #wakeups: Wakeups;
  readonly #byName = new Map<string, Set<Subscription>>();
  #cursor: Cursor = { offset: 0 };
  /** No subscription's range ends before this. */
  #nearestEnd = Infinity;
  #isRunning = false;
  #ownSleeper: Sleeper | undefined;

  constructor(reader: Reader) {
    this.#reader = reader;
    this.#wakeups = new Wakeups(reader.slice);
  }

  /** Each subscription that has not ended has been told of all its records below this offset. */
  get offset(): number {
    return this.#cursor.offset;
  }

  /** `from` may not be below the end of the log. */
  subscribe(key: Buffer, from: number, to: number): Subscription {
    const { nextOffset } = this.#reader.frontier;
    const isStale = !this.#isRunning && nextOffset - this.offset > MAX_IDLE_OFFSETS;
    if (isStale || this.#byName.size === 0) {
      this.#endWhere(() => true);
      this.#cursor = { offset: nextOffset };
    }
    const name = key.toString("latin1");
    const offsets = new Queue<number>();
    const subscription = { name, from, to, offsets, endOffset: undefined, sleeper: undefined };
    this.#byName.set(name, (this.#byName.get(name) ?? new Set()).add(subscription));
    this.#nearestEnd = Math.min(this.#nearestEnd, to);
    return subscription;
  }

  /** Until it is told of a record, or has ended. */
  sleep(subscription: Subscription, signals: readonly AbortSignal[]): Sleeper {
    subscription.sleeper = this.#wakeups.sleep(signals);
    if (!this.#isRunning) void this.#run();
    return subscription.sleeper;
  }

  end(subscription: Subscription, offset = this.offset): void {
    const others = this.#byName.get(subscription.name);
    if (others?.delete(subscription) && others.size === 0) this.#byName.delete(subscription.name);
    subscription.endOffset ??= offset;
    subscription.sleeper?.wake();
    // With nobody to wait for, this must not keep the process alive.
    if (!this.#wakeups.hasSleepers) this.#ownSleeper?.wake();
  }

  close(): void {
    this.#wakeups.close();
  }

  async #run(): Promise<void> {
    const { frontier, slice } = this.#reader;
    this.#isRunning = true;
    try {
      while (this.#wakeups.hasSleepers && !this.#reader.isClosed) {
        if (this.offset < frontier.nextOffset) await slice.turn();
        else if (frontier.failure !== undefined) break;
        else {
          this.#ownSleeper = frontier.wakeups.sleep([]);
          await this.#ownSleeper.woken;
        }
        if (!this.#tellOfRun()) break;
      }
      // Whoever still sleeps goes on alone, and meets for itself what has stopped this.
      if (this.#wakeups.hasSleepers) this.#endWhere(() => true);
    } catch (error) {
      this.#wakeups.wake(error);
    }
    this.#isRunning = false;
  }

  /** False if it cannot read. */
  #tellOfRun(): boolean {
    const { frontier } = this.#reader;
    let records: TextRecord[];
    try {
      frontier.reloadManifest();
      if (this.offset >= frontier.nextOffset) return true;
      records = this.#reader.forward(this.#cursor, frontier.nextOffset);
    } catch {
      return false;
    }
    for (const { key, offset } of records) {
      const subscriptions = key && this.#byName.get(key.toString("latin1"));
      if (subscriptions !== undefined) for (const one of subscriptions) this.#tell(one, offset);
    }
    if (this.offset >= this.#nearestEnd) this.#endWhere(({ to }) => to <= this.offset);
    return true;
  }

  #tell(subscription: Subscription, offset: number): void {
    if (offset < subscription.from) return;
    if (subscription.offsets.length === MAX_UNREAD) this.end(subscription, offset);
    else subscription.offsets.push(offset);
    subscription.sleeper?.wake();
  }

  #endWhere(isOver: (subscription: Subscription) => boolean): void {
    this.#nearestEnd = Infinity;
    for (const subscriptions of this.#byName.values()) {
      for (const one of subscriptions) {
        if (isOver(one)) this.end(one);
        else this.#nearestEnd = Math.min(this.#nearestEnd, one.to);
      }
    }
  }
}
