#!/usr/bin/env node
import { Interruption } from "./failure.js";
import { run } from "./run.js";
import { standardStreams } from "./stdio.js";

const interruption = new AbortController();
// No process on Windows gets SIGTERM. SIGBREAK is Ctrl-Break, which only Windows has.
const SIGNALS = ["SIGINT", process.platform === "win32" ? "SIGBREAK" : "SIGTERM"] as const;

/** Only the first signal is caught, so that a second one ends a close that is stuck. */
function interrupt(signal: (typeof SIGNALS)[number]): void {
  for (const name of SIGNALS) process.off(name, interrupt);
  interruption.abort(Interruption.by(signal));
}
for (const name of SIGNALS) process.on(name, interrupt);

const host = { ...standardStreams(), signal: interruption.signal };
const exitCode = await run(process.argv.slice(2), host);
// All that matters has been awaited. A write that nobody reads must not keep the process alive.
process.exit(exitCode);
