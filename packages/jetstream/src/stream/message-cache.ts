import { type Incoming, PULL_BYTES, PULL_MESSAGES } from "../nats/cursor.js";

/** The cache has two generations, and drops the older when the newer reaches either size. */
const GENERATION_MESSAGES = 2 * PULL_MESSAGES;
const GENERATION_BYTES = PULL_BYTES;

/** Keyed by the sequence after the previous message, so that a deleted message leaves no hole. */
type Generation = Map<number, { message: Incoming; version: number }>;

/** The messages pulled most recently, for readers that are a little behind the others. */
export class MessageCache {
  #version = 0;
  #newer: Generation = new Map();
  #older: Generation = new Map();
  #newerBytes = 0;

  /** Rises with each `add`. */
  get version(): number {
    return this.#version;
  }

  /** Adds the `messages` that a pull from `sequence` gave. */
  add(sequence: number, messages: readonly Incoming[]): void {
    if (this.#newer.size >= GENERATION_MESSAGES || this.#newerBytes >= GENERATION_BYTES) {
      this.#older = this.#newer;
      this.#newer = new Map();
      this.#newerBytes = 0;
    }
    const version = ++this.#version;
    let next = sequence;
    for (const message of messages) {
      if (message.sequence < next) continue;
      this.#newer.set(next, { message, version });
      this.#newerBytes += message.data.length;
      next = message.sequence + 1;
    }
  }

  /** At most one pull's worth of messages from `sequence` on, all added after `afterVersion`. */
  get(sequence: number, afterVersion: number): Incoming[] {
    const messages: Incoming[] = [];
    for (let next = sequence, bytes = 0; messages.length < PULL_MESSAGES && bytes < PULL_BYTES; ) {
      const cached = this.#newer.get(next) ?? this.#older.get(next);
      if (cached === undefined || cached.version <= afterVersion) break;
      messages.push(cached.message);
      bytes += cached.message.data.length;
      next = cached.message.sequence + 1;
    }
    return messages;
  }

  clear(): void {
    this.#newer.clear();
    this.#older.clear();
    this.#newerBytes = 0;
  }
}
