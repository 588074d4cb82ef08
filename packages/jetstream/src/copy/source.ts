import type { Log } from "@log/log";

/** What is read of a log to copy it, which a `SharedLog` has too. */
export type Source<T = unknown> = Pick<
  Log<T>,
  "id" | "firstOffset" | "nextOffset" | "rawBatches" | "consumer" | "consumers" | "deleteConsumer"
>;
