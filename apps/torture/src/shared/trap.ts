// A takeover is over in milliseconds, so a kill from outside would mostly miss it. With a trap set,
// the next process to get the writer's lock kills itself at a chosen call to the file system.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FileSystem } from "@log/log";
import { logDirIn, report } from "./protocol.js";

const trapIn = (dir: string) => join(dir, "trap");

export function setTrap(dir: string, calls: number): void {
  writeFileSync(trapIn(dir), String(calls));
}

/** Only the lock's holder looks, so no two processes find the same trap. */
function takeTrap(dir: string): number {
  try {
    const calls = Number(readFileSync(trapIn(dir), "utf8"));
    rmSync(trapIn(dir));
    return calls;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    return Number.POSITIVE_INFINITY;
  }
}

/** `real`, for a handle that falls into traps. */
export function trappedFs(real: FileSystem, dir: string, isHolder: () => boolean): FileSystem {
  let callsLeft = Number.POSITIVE_INFINITY;
  return new Proxy(real, {
    get(fs, name) {
      const method: unknown = Reflect.get(fs, name);
      if (typeof method !== "function") return method;
      return (...args: unknown[]) => {
        if (callsLeft-- === 0) {
          report({ name: "trapped", isTakingOver: !isHolder() });
          process.kill(process.pid, "SIGKILL");
        }
        const result: unknown = method.apply(fs, args);
        const hasLocked = name === "lock" && args[0] === logDirIn(dir) && result !== undefined;
        if (hasLocked) callsLeft = Math.min(callsLeft, takeTrap(dir));
        return result;
      };
    },
  });
}
