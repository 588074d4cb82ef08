import type { StoredRecord } from "@log/segment";
import type { Reader } from "../read/reader.js";
import type { Sleeper } from "../read/wakeups.js";
import { type Bounds, Walk } from "../read/walk.js";
import { KeyFollowers, type Subscription } from "./key-followers.js";
import { backward, forward, indexedUpTo, moveTo, withKey } from "./search.js";

/** A walk that gives one key's records. At the end of the log it is told where the next ones are. */
export class KeyWalk extends Walk {
  readonly #key: Buffer;
  #subscription: Subscription | undefined;

  constructor(reader: Reader, bounds: Bounds, key: Buffer) {
    super(reader, bounds);
    this.#key = key;
  }

  override offsetsLeft(): number {
    const subscription = this.#subscription;
    if (subscription === undefined) return super.offsetsLeft();
    const { cursor } = this;
    const { offsets, endOffset } = subscription;
    if (offsets.first !== undefined && offsets.first < cursor.offset) offsets.dropFirst();
    const next = Math.min(this.bounds.to, offsets.first ?? endOffset ?? this.#followers.offset);
    if (next > cursor.offset) moveTo(cursor, next);
    if (offsets.length > 0) return Math.min(1, this.bounds.to - cursor.offset);
    if (endOffset === undefined) return 0;
    this.#subscription = undefined;
    return super.offsetsLeft();
  }

  override prepared(): Promise<unknown> | undefined {
    if (this.#subscription !== undefined) return undefined;
    const { cursor, bounds, reader } = this;
    return indexedUpTo(reader.frontier, cursor.offset + (bounds.reverse ? 0 : this.offsetsLeft()));
  }

  protected override read(maxOffsets: number, limit: number): StoredRecord[] {
    const { reader, cursor } = this;
    const key = this.#key;
    if (this.bounds.reverse)
      return backward(reader, key, cursor, cursor.offset - maxOffsets, limit);
    const to = cursor.offset + maxOffsets;
    if (this.#subscription === undefined) return forward(reader, key, cursor, to, limit);
    return withKey(reader.forward(cursor, to), key);
  }

  override sleep(signals: readonly AbortSignal[]): Sleeper {
    this.#subscription ??= this.#followers.subscribe(this.#key, this.cursor.offset, this.bounds.to);
    return this.#followers.sleep(this.#subscription, signals);
  }

  override end(): void {
    if (this.#subscription !== undefined) this.#followers.end(this.#subscription);
  }

  get #followers(): KeyFollowers {
    this.reader.keyFollowers ??= new KeyFollowers(this.reader);
    return this.reader.keyFollowers;
  }
}
