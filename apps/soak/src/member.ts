// The entry point of each process that the soak starts.
import { writeSync } from "node:fs";
import { type Brief, type Progress, ROLES } from "./roles.js";

const COLLECT_EVERY_MS = 2000;

/** Writes synchronously, so that all that was reported before a kill arrives. */
function report(progress: Partial<Progress>): void {
  for (;;) {
    try {
      writeSync(1, `${JSON.stringify(progress)}\n`);
      return;
    } catch (error) {
      // The pipe is full until the soak, which may be in a sprint of its own, reads it again.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

const brief: Brief = JSON.parse(process.argv[2] as string);

// However the soak ends, this pipe closes.
process.stdin.on("end", () => process.exit()).resume();
setInterval(() => globalThis.gc?.(), COLLECT_EVERY_MS);

await ROLES[brief.role](brief, report);
process.exit(1);
