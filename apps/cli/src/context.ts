import type { Readable } from "node:stream";
import type { Output, Sink } from "./output/output.js";

/** All that logctl takes from its process. */
export interface Host {
  stdin(): Readable & { isTTY?: boolean };
  stdout: Sink;
  stderr: Sink;
  isOutputFile: boolean;
  /** Aborts, with an `Interruption`, at Ctrl-C or SIGTERM. */
  signal: AbortSignal;
}

/** What a verb works with. */
export interface Context extends Omit<Host, "stdout" | "stderr"> {
  stdout: Output;
  stderr: Output;
}
