import type { Readable } from "node:stream";
import type { Output, Sink } from "./output/output.js";

/** All that logctl takes from its process. */
export interface Host {
  stdin(): Readable & { isTTY?: boolean };
  stdout: Sink;
  stderr: Sink;
  isOutputFile: boolean;
  /** Calls `onGone` if the system shows that nobody reads the output. Returns how to stop watching. */
  watchReader(onGone: () => void): () => void;
  /** Aborts, with an `Interruption`, at Ctrl-C or SIGTERM. */
  signal: AbortSignal;
}

/** What a verb works with. */
export interface Context extends Omit<Host, "stdout" | "stderr"> {
  stdout: Output;
  stderr: Output;
}
