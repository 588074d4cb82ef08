import { isLogError, LogError } from "@log/errors";
import type { WindowsCalls } from "./types.js";

/** A reader has a file open for microseconds, so the first tries follow each other closely. */
const QUICK_TRIES = 16;
/** A virus scanner may take a second or two. */
const MAX_TRIES = 200;
const DELAY_MS = 10;

/** Whether Windows may have refused because a file is in use. A lack of rights looks the same. */
export function isRefusal(error: unknown): error is LogError {
  const code = isLogError(error) && (error.cause as NodeJS.ErrnoException | undefined)?.code;
  return code === "EPERM" || code === "EBUSY";
}

/** Repeats `call` while it is refused, for about two seconds. `path` is the file in its way. */
export async function retryRefused<Result>(
  { wait }: WindowsCalls,
  path: string,
  call: (isFirst: boolean) => Result,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return call(tries === 1);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (tries === MAX_TRIES) throw inUse(path, error);
    }
    await wait(tries < QUICK_TRIES ? 0 : DELAY_MS);
  }
}

function inUse(path: string, refusal: LogError): LogError {
  const cause = Object.assign(
    new Error("EBUSY: resource busy or locked", { cause: refusal.cause }),
    {
      code: "EBUSY",
    },
  );
  return new LogError(
    "LOG_IO",
    `Cannot replace or delete ${path}: another program has it open, or this one lacks the right. Close that program, or have it skip this directory.`,
    { cause },
  );
}
