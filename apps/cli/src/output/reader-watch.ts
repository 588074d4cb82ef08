// Learns that the reader of standard output has left, without writing a byte. It is best effort:
// where it cannot tell, the next write does.
import { type BigIntStats, closeSync, constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { isReaderGone } from "../failure.js";

const PROBE_MS = 500;
const KEEP_ALIVE_MS = 5000;
const NOTHING = Buffer.alloc(0);

type Stop = () => void;

/** The part of a socket's handle that this relies on, which Node does not document. */
interface Handle {
  open(fd: number): number;
}

export function watchReader(output: BigIntStats | undefined, onGone: () => void): Stop {
  // On Windows an empty write wakes the reader with no bytes, which many take for the end.
  if (process.platform === "win32" || !(output?.isFIFO() || output?.isSocket())) return () => {};
  if (process.platform !== "linux" || output.isSocket()) return probe(onGone);
  try {
    return pollPipe(onGone);
  } catch (error) {
    // A named pipe that has no reader cannot be opened.
    if ((error as NodeJS.ErrnoException).code === "ENXIO") onGone();
    return () => {};
  }
}

/** An empty write sends nothing, but fails on a closed socket, and outside Linux on a closed pipe. */
function probe(onGone: () => void): Stop {
  const { stdout } = process;
  // To TCP, a peer that has closed looks like one that has only stopped sending, until it is asked.
  if (stdout instanceof Socket) stdout.setKeepAlive(true, KEEP_ALIVE_MS);
  const timer = setInterval(() => {
    if (stdout.writableLength > 0) return;
    stdout.write(NOTHING, (error) => {
      if (error && isReaderGone(error)) onGone();
    });
  }, PROBE_MS);
  return () => clearInterval(timer);
}

/**
 * Linux tells of a pipe's last reader only to those who poll it, and Node polls only what it
 * believes that it can read. It believes that of any TCP handle, so one is given a write end of the
 * pipe. That becomes ready just when the reader has left, and the read then fails.
 */
function pollPipe(onGone: () => void): Stop {
  const handle = unopenedTcpHandle();
  // The event loop can watch a descriptor only once, and needs descriptor 1 for a full pipe.
  const fd = openSync("/proc/self/fd/1", constants.O_WRONLY | constants.O_NONBLOCK);
  if (handle?.open(fd) !== 0) {
    closeSync(fd);
    return () => {};
  }
  const options = { handle, readable: true, writable: false };
  const socket = new Socket(options).on("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "EBADF") onGone();
  });
  return () => socket.destroy();
}

/**
 * A socket gets its handle before it looks up its host, and this look-up never answers. A runtime
 * that ignored the look-up would reach nobody, since nothing can listen on port 0.
 */
function unopenedTcpHandle(): Handle | undefined {
  const donor = new Socket().on("error", () => {});
  donor.connect({ host: "localhost", port: 0, lookup: () => {} });
  const handle: Partial<Handle> | null | undefined = Reflect.get(donor, "_handle");
  return typeof handle?.open === "function" ? (handle as Handle) : undefined;
}
