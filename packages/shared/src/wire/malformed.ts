import { LogError } from "@log/errors";

export function malformed(problem: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", `A shared log's message is malformed: ${problem}.`);
}
