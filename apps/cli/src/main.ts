#!/usr/bin/env node
import { createReadStream, createWriteStream, fstatSync } from "node:fs";
import { Interruption } from "./failure.js";
import { run } from "./run.js";

const interruption = new AbortController();
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Only the first signal is caught, so that a second one ends a close that is stuck. */
function interrupt(signal: (typeof SIGNALS)[number]): void {
  for (const name of SIGNALS) process.off(name, interrupt);
  interruption.abort(new Interruption(signal));
}
for (const name of SIGNALS) process.on(name, interrupt);

// As a bigint: after a plain stat of a pipe, Node's loader stops resolving links in the next import.
const isOutputFile = fstatSync(1, { bigint: true }).isFile();
// process.stdin would pass a directory off as an empty file.
const isInputDirectory = fstatSync(0, { bigint: true }).isDirectory();
const exitCode = await run(process.argv.slice(2), {
  // Merely asking for process.stdin makes a pipe non-blocking for all who share it.
  stdin: () => (isInputDirectory ? createReadStream("", { fd: 0 }) : process.stdin),
  // On a file, process.stdout takes the short write of a full disk for a whole one.
  stdout: isOutputFile ? createWriteStream("", { fd: 1, autoClose: false }) : process.stdout,
  stderr: process.stderr,
  isOutputFile,
  signal: interruption.signal,
});
// All that matters has been awaited. A write that nobody reads must not keep the process alive.
process.exit(exitCode);
