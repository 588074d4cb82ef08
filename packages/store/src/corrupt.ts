import { LogError } from "@log/errors";

/** `problem` completes a sentence that starts with the file's path. */
export function corrupt(path: string, problem: string): LogError {
  return new LogError(
    "LOG_CORRUPT",
    `${path} ${problem}. Restore a backup, or use verify and repair to save what is intact.`,
  );
}
