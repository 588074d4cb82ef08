import { isLogError, LogError } from "@log/errors";

export function corrupt(problem: string): LogError {
  return new LogError(
    "LOG_CORRUPT",
    `${problem}. Restore a backup, or use verify and repair to save what is intact.`,
  );
}

export function closed(what: string): LogError {
  return new LogError("LOG_CLOSED", `${what} is closed. Open it again to use it.`);
}

export function readOnly(dir: string): LogError {
  const message = `This handle on ${dir} is read-only. Open one without readOnly to write.`;
  return new LogError("LOG_READ_ONLY", message);
}

export function outOfRange(offset: number, firstOffset: number, nextOffset: number): LogError {
  const where = offset < firstOffset ? "has been trimmed" : "has not been written";
  return new LogError(
    "LOG_OUT_OF_RANGE",
    `Offset ${offset} ${where}: firstOffset is ${firstOffset} and nextOffset is ${nextOffset}.`,
  );
}

/** For `onError`, which is promised a `LogError`. */
export function asLogError(error: unknown): LogError {
  return isLogError(error) ? error : new LogError("LOG_IO", String(error), { cause: error });
}

/** The code of the system's error behind `error`, such as `"EACCES"`, or `""`. */
export function systemCodeOf(error: unknown): string {
  const cause = isLogError(error) ? (error.cause as NodeJS.ErrnoException | undefined) : undefined;
  // Deno's refusal has no code, and means what that of Node's permission model does.
  return cause?.code || (cause?.name === "NotCapable" ? "ERR_ACCESS_DENIED" : "");
}

/** Whether another program's hold on a file caused `error`. Nothing changed, and a later try may work. */
export function isInUse(error: unknown): boolean {
  return isLogError(error, "LOG_IO") && systemCodeOf(error) === "EBUSY";
}

/** What `call` returns, or `undefined` if it fails over a path that does not exist. */
export function unlessMissing<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (isLogError(error, "LOG_NOT_FOUND")) return undefined;
    throw error;
  }
}

/** What `call` returns, or `undefined` if it fails with a `LogError`. For what is only a help. */
export function ignoringFailure<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch (error) {
    if (isLogError(error)) return undefined;
    throw error;
  }
}
