import type { Append, Chore, Result } from "./wire/messages.js";

/** A caller's link to a chore. */
export interface Watch {
  readonly signal: AbortSignal;
  /** How often `onProgress` is to be called, at the least, while a compaction gets on. */
  readonly intervalMs: number;
  onProgress(fraction: number): void;
}

/** Whoever sends appends, one after another. */
export interface Sender {
  /** False once it has gone, and may have sent later calls another way. */
  isWaiting?(): boolean;
  /** Hears that another piece of a large body has left. */
  onPieceSent?(): void;
}

/** A way to the log's writer, here or elsewhere. Once it has ended, calls fail with `Disconnected`. */
export interface Route {
  /** An offset that the log had reached when the route began. */
  readonly startOffset: number;
  readonly isEnded: boolean;
  /** Resolves when it is time to look for another. */
  readonly ended: Promise<void>;
  append(request: Append, body: Buffer, sender: Sender): Promise<Result>;
  perform(chore: Chore, watch: Watch): Promise<Result>;
  close(): Promise<void>;
}
