// Usage: npm start [-- file]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { writeEvents } from "./events.js";
import { printable } from "./print.js";
import { tour } from "./tour.js";

const EVENT_COUNT = 200_000;

const scratch = mkdtempSync(join(tmpdir(), "log-demo-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
process.on("SIGINT", () => process.exit(130));
process.on("SIGTERM", () => process.exit(143));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

try {
  const [given, ...extra] = process.argv.slice(2);
  if (extra.length > 0 || given?.startsWith("-")) throw new Error("Usage: npm start [-- file]");
  // npm runs scripts at the top of the repository, and keeps the user's directory in INIT_CWD.
  const file =
    given === undefined
      ? writeEvents(join(scratch, "events.jsonl"), EVENT_COUNT)
      : resolve(process.env.INIT_CWD ?? ".", given);
  await tour(file, given === undefined ? "generated events" : file, join(scratch, "log"));
} catch (error) {
  console.error(printable((error as Error).message));
  process.exitCode = 1;
}
