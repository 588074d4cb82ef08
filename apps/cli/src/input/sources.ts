import { accessSync, constants, createReadStream, openSync, type Stats, statSync } from "node:fs";
import { Socket } from "node:net";
import { addAbortSignal, type Readable } from "node:stream";
import type { Context } from "../context.js";
import { Failure, reasonOf } from "../failure.js";
import { BadInput } from "./bad-input.js";

const CHUNK_BYTES = 256 * 1024;
const END_KEYS = process.platform === "win32" ? "Ctrl-Z and Enter" : "Ctrl-D";
const TERMINAL_HINT = `Type one record a line, and ${END_KEYS} to finish. To append a file, name it after the directory.`;

export type Chunks = AsyncIterable<Buffer>;

export interface Source {
  name: string;
  /** `undefined` for a pipe or a device. */
  sizeBytes: number | undefined;
  isStandardInput: boolean;
  open(): Readable;
}

/** Checks every file now, so that a mistyped name stops the work before it has begun. */
export function sourcesOf(files: string[], context: Context): Source[] {
  const paths = files.length === 0 ? ["-"] : files;
  const sources = paths.map((path) =>
    path === "-" || path === "/dev/stdin" ? standardInput(context) : fileSource(path),
  );
  // A second turn at standard input would find it at its end.
  const first = sources.find(({ isStandardInput }) => isStandardInput);
  return sources.filter((source) => !source.isStandardInput || source === first);
}

export async function* chunksOf(source: Source, signal: AbortSignal): Chunks {
  try {
    yield* addAbortSignal(signal, source.open());
  } catch (error) {
    signal.throwIfAborted();
    throw new BadInput(`cannot be read: ${reasonOf(error)}.`);
  }
}

function standardInput({ stdin, stderr }: Context): Source {
  const open = () => {
    const stream = stdin();
    if (stream.isTTY) void stderr.note(`logctl: ${TERMINAL_HINT}`);
    return stream;
  };
  return { name: "standard input", sizeBytes: undefined, isStandardInput: true, open };
}

function fileSource(path: string): Source {
  let stats: Stats;
  try {
    stats = statSync(path);
    accessSync(path, constants.R_OK);
    if (stats.isDirectory()) throw new Error("it is a directory");
  } catch (error) {
    throw new Failure(`Cannot read ${path}: ${reasonOf(error)}. Nothing was stored.`);
  }
  return {
    name: path,
    sizeBytes: stats.isFile() ? stats.size : undefined,
    isStandardInput: false,
    open: () =>
      stats.isFIFO() ? openPipe(path) : createReadStream(path, { highWaterMark: CHUNK_BYTES }),
  };
}

/** Read as a file, a quiet pipe would block a thread, and Node cannot exit while one is blocked. */
function openPipe(path: string): Readable {
  const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  return new Socket({ fd, readable: true, writable: false });
}
