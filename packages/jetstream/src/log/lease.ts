import { createHash, randomUUID } from "node:crypto";
import { describeValue, LogError } from "@log/errors";
import type { Subscription } from "@nats-io/nats-core";
import { fetchBounds } from "../stream/bounds.js";
import type { Stream } from "../stream/stream.js";
import { answerPings, isAlive } from "./liveness.js";

const HELD = "is open elsewhere. Close that one first";
/** A holder that answers may have lost the name all the same, so the lease is read again this often. */
const PINGS_PER_LOAD = 25;

interface Stored {
  position: number;
  /** The id of the log that the position is in. A stream can be made again for another log. */
  id?: string | undefined;
  holder?: string | undefined;
}

/**
 * A consumer's stored position, and the right to change it. The holder answers on a subject of its
 * own, so the name is free as soon as its connection is gone. Every write quotes the revision
 * that it replaces, so a holder that was only cut off cannot overwrite its successor.
 */
export class Lease {
  readonly #stream: Stream;
  readonly #name: string;
  readonly #key: string;
  readonly #holder = randomUUID();
  #liveness: Subscription | undefined;
  #stored: Stored = { position: 0 };
  /** The stored value's revision, or `undefined` after a write whose outcome is unknown. */
  #revision: number | undefined;
  /** Who held the name at the last try. A waiter asks that holder, and spares the server's API. */
  #rival: { holder: string; pingsLeft: number } | undefined;

  constructor(stream: Stream, name: string) {
    this.#stream = stream;
    this.#name = name;
    // As UTF-16, since UTF-8 would make all lone surrogates one name.
    this.#key = `consumer.${createHash("sha256").update(name, "utf16le").digest("hex")}`;
  }

  get position(): number {
    return this.#stored.position;
  }

  async acquire(): Promise<void> {
    this.#stream.link.checkConnected();
    this.#liveness ??= answerPings(this.#stream, this.#holder);
    const rival = this.#rival;
    if (rival && rival.pingsLeft-- > 0 && (await isAlive(this.#stream, rival.holder))) {
      throw this.#locked(HELD);
    }
    this.#rival = undefined;
    const { value, revision } = await this.#load();
    const { holder = this.#holder } = value ?? {};
    if (holder !== this.#holder && (await isAlive(this.#stream, holder))) {
      this.#rival = { holder, pingsLeft: PINGS_PER_LOAD };
      throw this.#locked(HELD);
    }
    const { id, firstOffset, nextOffset } = await fetchBounds(this.#stream);
    const isKnown = value !== undefined && (value.id ?? id) === (id ?? value.id);
    const position = isKnown ? Math.min(value.position, nextOffset) : firstOffset;
    await this.#write({ position, id, holder: this.#holder }, revision);
  }

  async save(position: number, id: string | undefined): Promise<void> {
    const stored = { position, id: id ?? this.#stored.id, holder: this.#holder };
    await this.#write(stored, this.#revision ?? (await this.#confirmHeld()));
  }

  /** Frees the name. That is stored too, since a cluster hears late of an ended subscription. */
  async release(): Promise<void> {
    this.#liveness?.unsubscribe();
    if (this.#revision === undefined) return;
    await this.#write({ ...this.#stored, holder: undefined }, this.#revision);
  }

  async #write(stored: Stored, revision: number): Promise<void> {
    this.#revision = undefined;
    this.#revision = await this.#stream.stateStore.save(this.#key, stored, revision);
    this.#stored = stored;
  }

  /** Fetches the present revision, provided that the lease is still ours. */
  async #confirmHeld(): Promise<number> {
    const { value, revision } = await this.#load();
    if (value === undefined || value.holder === this.#holder) return revision;
    this.#liveness?.unsubscribe();
    throw this.#locked("was opened elsewhere while this holder was out of touch. Open it again");
  }

  #load() {
    const isValid = ({ position, holder = "" }: Partial<Stored>) =>
      Number.isSafeInteger(position) && /^[\w-]*$/.test(holder);
    return this.#stream.stateStore.load<Stored>(this.#key, isValid);
  }

  #locked(problem: string): LogError {
    const what = `The consumer ${describeValue(this.#name)} of the stream ${this.#stream.name}`;
    return new LogError("LOG_LOCKED", `${what} ${problem}.`);
  }
}
