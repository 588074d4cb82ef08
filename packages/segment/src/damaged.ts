import { LogError } from "@log/errors";

export function damaged(path: string, position: number, offset: number): LogError {
  return new LogError(
    "LOG_CORRUPT",
    `Cannot read offset ${offset}: ${path} is damaged at position ${position}. Restore a backup, or use verify and repair to save what is intact.`,
  );
}
