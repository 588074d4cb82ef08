import { Writable } from "node:stream";

/** How many values may wait before `write` asks the source to pause. */
const HIGH_WATER_MARK = 1024;
/** How many bytes of them go into one batch, at most and roughly. */
const BATCH_BYTES = 1024 * 1024;

interface Target<Value> {
  appendBatch(values: readonly Value[]): Promise<number>;
}

/** A stream that makes a record of each chunk, and calls it written once it is acknowledged. */
export function createWriteStream<Value>(log: Target<Value>): Writable {
  async function appendAll(values: Value[]): Promise<void> {
    let start = 0;
    let sizeBytes = 0;
    for (const [at, value] of values.entries()) {
      sizeBytes += value instanceof Uint8Array || typeof value === "string" ? value.length : 0;
      if (sizeBytes < BATCH_BYTES && at < values.length - 1) continue;
      await log.appendBatch(values.slice(start, at + 1));
      [start, sizeBytes] = [at + 1, 0];
    }
  }
  return new Writable({
    objectMode: true,
    highWaterMark: HIGH_WATER_MARK,
    writev(chunks, done) {
      appendAll(chunks.map(({ chunk }): Value => chunk)).then(() => done(), done);
    },
  });
}
