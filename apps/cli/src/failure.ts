import { constants } from "node:os";
import { getSystemErrorMap } from "node:util";
import { LogError, type LogErrorCode } from "@log/log";

export const EXIT = {
  ok: 0,
  failed: 1,
  usage: 2,
  damaged: 3,
  notFound: 4,
  locked: 5,
  noRecord: 6,
  deleted: 7,
} as const;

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
  static by(signal: NodeJS.Signals): Interruption {
    return new Interruption(`Stopped by ${signal}.`, 128 + constants.signals[signal]);
  }

  /** The same, followed by what the verb had done by then. */
  after(done: string): Interruption {
    return new Interruption(`${this.message} ${done}`, this.exitCode);
  }
}

/** If `work` is interrupted, the message goes on to say what it had done. */
export async function ifInterrupted<Result>(
  work: Promise<Result>,
  describeDone: () => string | Promise<string>,
): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof Interruption ? error.after(await describeDone()) : error;
  }
}

/** The reader of our output has had enough, as `head` does. */
export class OutputClosed extends Failure {
  constructor() {
    super("The output was closed.", EXIT.ok);
  }
}

export function isReaderGone({ code }: NodeJS.ErrnoException): boolean {
  // Between Node processes a pipe is a socket, which is reset if it closes with data unread.
  // On Windows, libuv calls a broken pipe EOF.
  return code === "EPIPE" || code === "ECONNRESET" || code === "EOF";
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
