import type { TextRecord } from "@log/segment";
import type { Cursor, Reader } from "./reader.js";
import type { Sleeper } from "./wakeups.js";

/** An iteration's range, once it is fixed. */
export interface Bounds {
  readonly from: number;
  readonly to: number;
  readonly reverse: boolean;
  readonly limit: number;
}

/** How far through its range an iteration is, and how it gets further. Every step is synchronous. */
export class Walk {
  readonly cursor: Cursor;
  protected readonly reader: Reader;
  protected readonly bounds: Bounds;
  #countLeft: number;
  #hasMetGap = false;

  constructor(reader: Reader, bounds: Bounds, asText = false) {
    this.reader = reader;
    this.bounds = bounds;
    this.cursor = { offset: bounds.reverse ? bounds.to : bounds.from, asText };
    this.#countLeft = bounds.limit;
  }

  get isOver(): boolean {
    const { from, to, reverse } = this.bounds;
    return (
      this.#countLeft === 0 || (reverse ? this.cursor.offset <= from : this.cursor.offset >= to)
    );
  }

  /** How many offsets it can pass without waiting for an append. */
  offsetsLeft(): number {
    const { from, to, reverse } = this.bounds;
    const { offset } = this.cursor;
    return reverse ? offset - from : Math.min(to, this.reader.frontier.nextOffset) - offset;
  }

  /** What its next step should wait for, if anything. */
  prepared(): Promise<unknown> | undefined {
    return undefined;
  }

  /** Passes up to `maxOffsets`, and gives the records that it found: perhaps none. */
  step(maxOffsets: number, maxBytes: number | undefined): TextRecord[] {
    this.cursor.maxBytes = maxBytes;
    const records = this.read(maxOffsets, this.#countLeft);
    if (records.length > this.#countLeft) records.length = this.#countLeft;
    this.#countLeft -= records.length;
    return records;
  }

  /** Until there may be more to read. */
  sleep(signals: readonly AbortSignal[]): Sleeper {
    return this.reader.frontier.wakeups.sleep(signals);
  }

  end(): void {}

  /** It may give more than `limit`. */
  protected read(maxOffsets: number, limit: number): TextRecord[] {
    const { reader, cursor } = this;
    // Where there are gaps, the limit says little about how many offsets to pass.
    const count = this.#hasMetGap ? maxOffsets : Math.min(maxOffsets, limit);
    const { offset } = cursor;
    const records = this.bounds.reverse
      ? reader.backward(cursor, offset - count)
      : reader.forward(cursor, offset + count);
    this.#hasMetGap ||= records.length < Math.abs(cursor.offset - offset);
    return records;
  }
}
