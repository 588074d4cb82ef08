import { constants } from "node:os";
import { getSystemErrorMap } from "node:util";
import { LogError, type LogErrorCode } from "@log/log";

export const EXIT = { ok: 0, failed: 1, usage: 2, damaged: 3, notFound: 4, locked: 5 } as const;

const EXIT_BY_CODE: Partial<Record<LogErrorCode, number>> = {
  LOG_INVALID_ARGUMENT: EXIT.usage,
  LOG_CORRUPT: EXIT.damaged,
  LOG_NOT_FOUND: EXIT.notFound,
  LOG_LOCKED: EXIT.locked,
};

/** An end that logctl foresaw, with a message for the user. */
export class Failure extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number = EXIT.failed) {
    super(message);
    this.exitCode = exitCode;
  }
}

export class Interruption extends Failure {
  constructor(signal: NodeJS.Signals) {
    super(`Stopped by ${signal}.`, 128 + constants.signals[signal]);
  }
}

/** The reader of our output has had enough, as `head` does. */
export class OutputClosed extends Failure {
  constructor() {
    super("The output was closed.", EXIT.ok);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof LogError) return new Failure(error.message, EXIT_BY_CODE[error.code]);
  if (!(error instanceof Error)) return new Failure(String(error));
  // `await using` wraps an error when the close fails as well. The first one is the cause.
  if ("suppressed" in error) {
    const first = failureOf(error.suppressed);
    const isQuiet = first instanceof Interruption || first instanceof OutputClosed;
    return isQuiet ? failureOf(Reflect.get(error, "error")) : first;
  }
  return new Failure(error.message);
}

/** "no such file or directory", without the code, call and path that Node puts round it. */
export function reasonOf(error: unknown): string {
  const { errno = 0, syscall, message } = error as NodeJS.ErrnoException;
  return (syscall && getSystemErrorMap().get(errno)?.[1]) || message;
}
