import { Writable } from "node:stream";
import { isUint8Array } from "node:util/types";
import { isLogError } from "@log/errors";
import { COPY_OVERHEAD_BYTES } from "./batch.js";

/** `write` asks the source to pause when this many values wait, or this many bytes of them. */
const MAX_WAITING_VALUES = 1024;
const MAX_WAITING_BYTES = 1024 * 1024;

type Callback = (error?: Error | null) => void;

interface Target<Value> {
  appendBatch(values: readonly Value[]): Promise<number>;
}

/** Makes a record of each chunk, and calls it written once it is acknowledged. */
export class WriteStream<Value> extends Writable {
  readonly #log: Target<Value>;
  /** A share of `maxPendingBytes`, so that the stream and other appenders have room together. */
  readonly #maxBatchBytes: number;
  #waitingBytes = 0;
  #owesDrain = false;

  constructor(log: Target<Value>, maxPendingBytes: number) {
    super({ objectMode: true, highWaterMark: MAX_WAITING_VALUES });
    this.#log = log;
    this.#maxBatchBytes = Math.min(MAX_WAITING_BYTES, maxPendingBytes / 4);
  }

  /** In object mode a stream counts chunks only, however large they are. */
  override write(chunk: unknown, encoding?: BufferEncoding | Callback, done?: Callback): boolean {
    this.#waitingBytes += sizeOf(chunk);
    const hasRoom = super.write(chunk, encoding as BufferEncoding, done);
    if (hasRoom && this.#waitingBytes < MAX_WAITING_BYTES) return true;
    this.#owesDrain = !this.writableNeedDrain;
    return false;
  }

  override _writev(chunks: { chunk: Value }[], done: Callback): void {
    this.#appendAll(chunks.map(({ chunk }) => chunk)).then(() => {
      done();
      if (!this.#owesDrain || this.writableLength > 0) return;
      this.#owesDrain = false;
      if (!this.writableEnded && !this.destroyed) this.emit("drain");
    }, done);
  }

  /** In several batches, for a source that pays no heed to back-pressure. */
  async #appendAll(values: Value[]): Promise<void> {
    let start = 0;
    let sizeBytes = 0;
    for (const [at, value] of values.entries()) {
      sizeBytes += sizeOf(value);
      const heldBytes = sizeBytes + (at + 1 - start) * COPY_OVERHEAD_BYTES;
      if (heldBytes < this.#maxBatchBytes && at < values.length - 1) continue;
      await this.#appendWhenThereIsRoom(values.slice(start, at + 1));
      this.#waitingBytes -= sizeBytes;
      [start, sizeBytes] = [at + 1, 0];
    }
  }

  async #appendWhenThereIsRoom(values: Value[]): Promise<unknown> {
    for (;;) {
      try {
        return await this.#log.appendBatch(values);
      } catch (error) {
        // With a cause it is not for lack of room: a shared log's holder does not answer.
        if (!isLogError(error, "LOG_BUSY") || error.cause !== undefined) throw error;
      }
      if (values.length > 1) {
        await this.#appendWhenThereIsRoom(values.splice(0, values.length >> 1));
        continue;
      }
      // An empty batch is never refused, and resolves when the appends before it have settled.
      await this.#log.appendBatch([]);
    }
  }
}

function sizeOf(value: unknown): number {
  return isUint8Array(value) || typeof value === "string" ? value.length : 0;
}
