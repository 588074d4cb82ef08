import { LogError } from "@log/errors";

export const APPEND_OPTIONS = ["key", "headers", "timestamp", "expectedOffset"];

/** Options of a log on files. They need one writer that sees every append, which a stream lacks. */
const FILE_OPTIONS = ["expectedKeyOffset", "producer"];

export function refuseFileOptions(options: unknown): void {
  if (typeof options !== "object" || options === null) return;
  const name = FILE_OPTIONS.find((one) => one in options);
  if (name === undefined) return;
  throw new LogError(
    "LOG_INVALID_ARGUMENT",
    `${name} works only in a log on files. On JetStream, expectedOffset makes an append conditional and safe to repeat.`,
  );
}
