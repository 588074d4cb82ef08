import { onAbort } from "@log/log/backend";
import type { Incoming } from "../nats/cursor.js";
import type { Link } from "../nats/link.js";
import { RequestQueue } from "../nats/request-queue.js";
import type { TimeSlice } from "../support/time-slice.js";
import { MessageCache } from "./message-cache.js";
import { type CursorHost, type Demand, SharedCursor } from "./shared-cursor.js";
import type { Stream } from "./stream.js";

/** Pulls take up to 4 MiB and a message each. A server drops a connection that is 64 MiB behind. */
const MAX_PULLS_IN_FLIGHT = 4;

/** One scan's membership of a feed. */
export interface Reader {
  readonly link: Link;
  /** Messages cached up to this version predate the scan, and may have been deleted before it. */
  readonly cacheVersion: number;
  readonly stopWatching: (() => void) | undefined;
  cursor: SharedCursor | undefined;
  hasRead: boolean;
}

/**
 * Fetches a stream's messages for all the scans of one handle. Scans at the same sequence share a
 * cursor, and those a little behind read from a cache, so a message crosses the network once.
 */
export class Feed {
  readonly #host: CursorHost;
  readonly #cache = new MessageCache();
  readonly #readers = new Set<Reader>();
  /** By next sequence. When two cursors meet, all their readers move to the one listed here. */
  readonly #cursors = new Map<number, SharedCursor>();

  constructor(stream: Stream) {
    this.#host = {
      stream,
      pulls: new RequestQueue(MAX_PULLS_IN_FLIGHT),
      onAdvance: (cursor, sequence, messages) => this.#onAdvance(cursor, sequence, messages),
    };
  }

  /** Scans decode in this slice. Pulls queue for it too, and so cannot outrun the decoding. */
  get slice(): TimeSlice {
    return this.#host.pulls.slice;
  }

  /** Adds a reader, which leaves when the signal of `link` aborts even if its scan is paused. */
  join(link: Link): Reader {
    const reader: Reader = {
      link,
      cacheVersion: this.#cache.version,
      stopWatching: link.signal && onAbort(link.signal, () => this.leave(reader)),
      cursor: undefined,
      hasRead: false,
    };
    this.#readers.add(reader);
    return reader;
  }

  leave(reader: Reader): void {
    reader.stopWatching?.();
    this.#leaveCursor(reader);
    this.#readers.delete(reader);
    if (this.#readers.size === 0) this.#cache.clear();
  }

  /** The messages from `sequence` on, which other readers may hold too and none may change. */
  async read(reader: Reader, sequence: number, demand: Demand): Promise<Incoming[]> {
    reader.link.signal?.throwIfAborted();
    let messages = this.#cache.get(sequence, reader.cacheVersion);
    try {
      if (messages.length === 0) messages = await this.#pull(reader, sequence, demand);
    } catch (error) {
      // An abort or a closed connection fails every reader at once.
      await this.slice.wait();
      throw error;
    }
    reader.hasRead = true;
    return messages;
  }

  #pull(reader: Reader, sequence: number, demand: Demand): Promise<Incoming[]> {
    const own = reader.cursor?.nextSequence === sequence ? reader.cursor : undefined;
    const cursor =
      this.#cursors.get(sequence) ?? own ?? new SharedCursor(this.#host, sequence, reader.hasRead);
    if (cursor !== reader.cursor) this.#leaveCursor(reader);
    reader.cursor = cursor;
    this.#cursors.set(sequence, cursor);
    const messages = cursor.next(reader, demand);
    if (!this.#hasReadersBesides(cursor)) this.#cache.clear();
    return reader.link.race(messages);
  }

  #onAdvance(cursor: SharedCursor, sequence: number, messages: Incoming[]): void {
    if (this.#hasReadersBesides(cursor)) this.#cache.add(sequence, messages);
    this.#unlist(cursor, sequence);
    if (!this.#cursors.has(cursor.nextSequence)) this.#cursors.set(cursor.nextSequence, cursor);
  }

  /** Whether some reader is not waiting for `cursor`, and so may have a use for the cache. */
  #hasReadersBesides(cursor: SharedCursor): boolean {
    return this.#readers.size > cursor.waiterCount;
  }

  #leaveCursor(reader: Reader): void {
    const { cursor } = reader;
    reader.cursor = undefined;
    cursor?.leave(reader);
    if (cursor?.isClosed) this.#unlist(cursor, cursor.nextSequence);
  }

  #unlist(cursor: SharedCursor, sequence: number): void {
    if (this.#cursors.get(sequence) === cursor) this.#cursors.delete(sequence);
  }
}
