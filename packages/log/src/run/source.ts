import type { RecordCodec } from "../arguments/record-codec.js";
import type { LogRecord } from "../commit-log.js";

/** What `run` needs from one consumer of a back end. */
export interface RunSource<T> {
  readonly name: string;
  readonly codec: RecordCodec<T>;
  /** Each aborts, with `LOG_CLOSED`, as the consumer or its log begins to close. */
  readonly closing: readonly AbortSignal[];
  /** As last committed. */
  position(): number;
  /**
   * The records as they are stored, without the codec. To tell of a gap that no record follows, it
   * calls `onPassed` with an offset below which it has given every record. `return` ends a `next`.
   */
  rawBatches(
    range: { from: number; follow: boolean },
    onPassed: (offset: number) => void,
  ): AsyncIterableIterator<LogRecord<Buffer | undefined>[]>;
  /** Commits. A call from a listener of `closing` must still be stored before the name is freed. */
  store(position: number): Promise<void>;
  /** `undefined`, or a promise to wait for because the event loop has been held for long enough. */
  pause(): Promise<void> | undefined;
}
