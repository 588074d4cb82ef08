import { LogError } from "@log/errors";

export function ignore(): void {}

export function invalid(message: string): LogError {
  return new LogError("LOG_INVALID_ARGUMENT", message);
}
