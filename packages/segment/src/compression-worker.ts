import { Worker } from "node:worker_threads";
import type { Compression } from "./types.js";

/** A worker holds memory, so it is ended once it has had nothing to do for this long. */
const IDLE_MS = 2000;

/** Text and not a file, so that no bundler has to find it. It runs as a script and as a module. */
const SOURCE = `
Promise.all([import("node:worker_threads"), import("node:zlib")]).then(([{ parentPort }, zlib]) => {
  parentPort.on("message", ({ id, compression, bodies }) => {
    const compress = compression === "zstd" ? zlib.zstdCompressSync : zlib.deflateRawSync;
    // Each call keeps its last chunk until a full garbage collection, so chunks are small.
    const results = bodies.map((body) => compress(body, { chunkSize: 1024 }));
    // A result is a view of a larger buffer, all of which a message would carry.
    parentPort.postMessage({ id, answer: results.map((result) => new Uint8Array(result)) });
  });
  parentPort.postMessage({ id: 0, answer: [] });
});`;

type Answer = Uint8Array[] | undefined;

let current: CompressionWorker | undefined;
let isRefused = false;
let hasWarned = false;

/**
 * Compresses each body in a worker that all logs share, and that keeps no process alive. Resolves
 * to `undefined` if there can be no worker, as under a permission model, or if it dies.
 */
export async function compressInWorker(
  bodies: Uint8Array[],
  compression: Compression,
): Promise<Answer> {
  if (isRefused) return undefined;
  try {
    current ??= new CompressionWorker();
  } catch (error) {
    isRefused = true;
    warnOnce(error);
    return undefined;
  }
  return current.compress(bodies, compression);
}

function warnOnce(reason: unknown): void {
  if (hasWarned) return;
  hasWarned = true;
  process.emitWarning(
    `The log cannot compress in a worker thread, so it repacks on the thread pool, which is slower in a busy process. Under --permission, add --allow-worker. The cause: ${reason}`,
    { code: "LOG_WORKER_UNAVAILABLE" },
  );
}

class CompressionWorker {
  // The program's own flags, preloads and output are none of its business.
  readonly #worker = new Worker(SOURCE, {
    eval: true,
    execArgv: [],
    env: {},
    stdout: true,
    stderr: true,
    // Its garbage is buffers behind tiny objects, which a roomy heap would let pile up.
    resourceLimits: { maxYoungGenerationSizeMb: 1 },
  });
  /** By id, since a message of the host's own must never pass for the records of a block. */
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  readonly #started = this.#answerTo(0);
  #lastId = 0;
  #callCount = 0;
  #hasEnded = false;
  #cancelTimer: (() => void) | undefined;

  constructor() {
    this.#worker.on("message", (message: { id: number; answer: Answer } | undefined) => {
      if (!Array.isArray(message?.answer)) return;
      this.#waiting.get(message.id)?.(message.answer);
      this.#waiting.delete(message.id);
    });
    this.#worker.on("messageerror", (error) => this.#fail(error));
    this.#worker.on("error", (error) => this.#fail(error));
    this.#worker.on("exit", (code) => this.#fail(`it exited with code ${code}`));
    this.#worker.unref();
  }

  async compress(bodies: Uint8Array[], compression: Compression): Promise<Answer> {
    this.#cancelTimer?.();
    this.#callCount++;
    try {
      if ((await this.#started) === undefined) isRefused = true;
      if (this.#hasEnded) return undefined;
      const id = ++this.#lastId;
      this.#worker.postMessage({ id, compression, bodies });
      return await this.#answerTo(id);
    } finally {
      if (--this.#callCount === 0) this.#endIfIdle();
    }
  }

  #answerTo(id: number): Promise<Answer> {
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  #endIfIdle(): void {
    // Fake timers may come or go meanwhile, and under jsdom a timer is a number.
    const [timer, clear] = [setTimeout(() => this.#end(), IDLE_MS), clearTimeout];
    timer.unref?.();
    this.#cancelTimer = () => clear(timer);
  }

  #fail(reason: unknown): void {
    if (!this.#hasEnded) warnOnce(reason);
    this.#end();
  }

  #end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    current = undefined;
    for (const resolve of this.#waiting.values()) resolve(undefined);
    void this.#worker.terminate();
  }
}
