// The process's standard streams, where Node's own would mislead or fail.
import { type BigIntStats, createReadStream, createWriteStream, fstatSync } from "node:fs";
import type { Readable } from "node:stream";
import type { Host } from "./context.js";
import type { Sink } from "./output/output.js";
import { watchReader } from "./output/reader-watch.js";

export function standardStreams(): Omit<Host, "signal"> {
  const [input, output] = [statOf(0), statOf(1)];
  const isOutputFile = output?.isFile() === true;
  let stdin: Readable | undefined;
  return {
    // Merely asking for process.stdin makes a pipe non-blocking for all who share it.
    stdin() {
      // process.stdin would pass a directory off as an empty file.
      stdin ??= input?.isDirectory() ? plainInput() : orElse(() => process.stdin, plainInput);
      return stdin;
    },
    // On a file, process.stdout takes the short write of a full disk for a whole one.
    stdout: isOutputFile
      ? plainOutput(1)
      : orElse<Sink>(
          () => process.stdout,
          () => plainOutput(1),
        ),
    stderr: orElse<Sink>(() => process.stderr, replaceStderr),
    isOutputFile,
    watchReader: (onGone) => watchReader(output, onGone),
  };
}

function statOf(fd: number): BigIntStats | undefined {
  // As a bigint: after a plain stat of a pipe, Node's loader stops resolving links in the next import.
  return orElse(
    () => fstatSync(fd, { bigint: true }),
    () => undefined,
  );
}

function plainInput(): Readable {
  return createReadStream("", { fd: 0, autoClose: false });
}

function plainOutput(fd: number): Sink {
  return createWriteStream("", { fd, autoClose: false });
}

/** Node prints its warnings there too, and would crash at the first. */
function replaceStderr(): Sink {
  const value = plainOutput(2);
  Object.defineProperty(process, "stderr", { value });
  return value;
}

/** On Windows, a handle may take reads and writes, and yet refuse `fstat` and Node's own streams. */
function orElse<Result>(usual: () => Result, fallback: () => Result): Result {
  try {
    return usual();
  } catch {
    return fallback();
  }
}
