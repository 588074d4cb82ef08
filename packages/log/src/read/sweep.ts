import { type BorrowedRecord, RecordCursor } from "@log/segment";
import type { Reader } from "./reader.js";

/**
 * Like `Reader.forward`, for a caller that keeps no records: it reads each run into the same memory,
 * and lends them one by one. A run that has been loaded may be walked across an `await`.
 */
export class Sweep {
  /** Always the same object. */
  readonly record: BorrowedRecord;
  readonly #reader: Reader;
  readonly #run = new RecordCursor();
  /** Of the segment that the run is from, if there is a run. */
  #segmentId: number | undefined;
  #from: number;

  constructor(reader: Reader, from: number) {
    this.#reader = reader;
    this.#from = from;
    this.record = this.#run.record;
  }

  /** Where the next run starts, once `next` has returned false. */
  get offset(): number {
    return this.#segmentId === undefined ? this.#from : this.#run.nextOffset;
  }

  /** Only between runs. */
  moveTo(offset: number): void {
    this.#from = offset;
    this.#segmentId = undefined;
  }

  /** Reads the next run below `to`, which may have no records. */
  load(to: number): void {
    const { offset } = this;
    const segment = this.#reader.segmentOf(offset);
    const position = this.#segmentId === segment.id ? this.#run.position : undefined;
    this.moveTo(offset);
    if (position === undefined && offset > segment.baseOffset && segment.prepare(offset)) return;
    segment.load(this.#run, offset, Math.min(to, segment.nextOffset), { position });
    this.#segmentId = segment.id;
  }

  /** Moves `record` on. False at the end of the run. */
  next(): boolean {
    return this.#run.next();
  }
}
