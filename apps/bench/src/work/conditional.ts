import type { Head, KeyedHandle } from "../subjects/keyed/subject.js";
import { eventOf, keyOf } from "./events.js";
import { readBackKey } from "./keyed-loops.js";
import type { Amount } from "./loops.js";
import { checkCount, randomIndexes } from "./records.js";

const APPENDS_PER_CLOCK_READ = 32;
const READ_BACK_KEYS = 200;

/** Appends one event to each of some keys, provided that the key's newest is the one it saw. */
export class ConditionalAppender {
  /** How many of the keys have had their append. */
  next = 0;
  readonly #carts: Uint32Array;
  readonly #heads: Head[];
  readonly #countBefore: number;

  /** No cart may be in `carts` twice. */
  static async seeing(handle: KeyedHandle, carts: Uint32Array): Promise<ConditionalAppender> {
    const heads: Head[] = [];
    for (const cart of carts) heads.push(await handle.head(keyOf(cart)));
    return new ConditionalAppender(carts, heads, handle.count());
  }

  private constructor(carts: Uint32Array, heads: Head[], countBefore: number) {
    this.#carts = carts;
    this.#heads = heads;
    this.#countBefore = countBefore;
  }

  /** Each writer takes a key that no other has, and waits for its append before it takes the next. */
  async append(handle: KeyedHandle, { count, limitMs }: Amount, writers: number): Promise<void> {
    const deadline = performance.now() + limitMs;
    let end = Math.min(this.next + count, this.#carts.length);
    const write = async () => {
      while (this.next < end) {
        const at = this.next++;
        if ((await this.#appendAt(handle, at)) === false) {
          throw new Error(`An append to ${this.#keyAt(at)} was refused, with no conflict.`);
        }
        if (at % APPENDS_PER_CLOCK_READ === 0 && performance.now() > deadline) end = 0;
      }
    };
    await Promise.all(Array.from({ length: writers }, write));
  }

  /** For the last key and a sample of the others: the event is there, and a repeat is refused. */
  async readBack(handle: KeyedHandle): Promise<void> {
    const sample = [...randomIndexes(READ_BACK_KEYS, 0, this.next, 3).fill(this.next - 1, -1)];
    for (const at of sample) {
      await readBackKey(handle, this.#carts[at] as number, (this.#heads[at] as Head).version + 1);
    }
    await Promise.all(
      sample.map(async (at) => {
        if (await isRefused(this.#appendAt(handle, at))) return;
        throw new Error(`An append to ${this.#keyAt(at)} was taken, despite a conflict.`);
      }),
    );
    checkCount("events", handle.count(), this.#countBefore + this.next);
  }

  #keyAt(at: number): string {
    return keyOf(this.#carts[at] as number);
  }

  #appendAt(handle: KeyedHandle, at: number): PromiseLike<unknown> {
    const head = this.#heads[at] as Head;
    const value = eventOf(this.#carts[at] as number, head.version + 1);
    return handle.appendAfter(head, { key: this.#keyAt(at), value });
  }
}

async function isRefused(append: PromiseLike<unknown>): Promise<boolean> {
  try {
    return (await append) === false;
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "LOG_CONFLICT") return true;
    throw error;
  }
}
