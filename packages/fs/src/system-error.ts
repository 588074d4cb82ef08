import { LogError } from "@log/errors";
import { permissionAdvice } from "./permissions.js";

const ADVICE: Record<string, string> = {
  ENOSPC: "Free some disk space and try again.",
  EDQUOT: "Free some of the disk quota and try again.",
  EMFILE: "Close some files or raise the limit (ulimit -n).",
  EACCES: "Check its permissions.",
  EPERM: "Check its permissions.",
  ENOLCK: "This file system does not lock files. On NFS, mount it with locking on.",
  EROFS: "The file system is read-only.",
  EIO: "Check the disk.",
};

/** The `LogError` that a {@link FileSystem} throws when it cannot `action` (a verb) on `path`. */
export function systemError(action: string, path: string, cause: unknown): LogError {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  const denial = permissionAdvice(cause);
  if (denial !== undefined) {
    const text = `Cannot ${action} ${path}: ${message.replace(/\.? *$/, ".")} ${denial}`.trimEnd();
    return new LogError(action === "sync" ? "LOG_FAILED" : "LOG_IO", text, { cause });
  }
  if (action === "sync") {
    const advice = "What is on disk is now unknown: check the disk, then close and reopen.";
    return new LogError("LOG_FAILED", `Cannot sync ${path}: ${message}. ${advice}`, { cause });
  }
  return new LogError(
    code === "ENOENT" ? "LOG_NOT_FOUND" : "LOG_IO",
    `Cannot ${action} ${path}: ${message}. ${ADVICE[code] ?? ""}`.trimEnd(),
    { cause },
  );
}

export function attempt<Result>(action: string, path: string, call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    throw systemError(action, path, cause);
  }
}

/** Like {@link attempt}, for a call in Node's callback style. */
export function attemptAsync(
  action: string,
  path: string,
  call: (done: (error: Error | null) => void) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    attempt(action, path, () =>
      call((cause) => (cause ? reject(systemError(action, path, cause)) : resolve())),
    );
  });
}
