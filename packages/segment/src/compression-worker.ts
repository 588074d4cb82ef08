import { Worker } from "node:worker_threads";
import type { Compression } from "./types.js";

/** A worker holds memory, so it is ended once it has had nothing to do for this long. */
const IDLE_MS = 2000;

/** Text and not a file, so that no bundler has to find it. It runs as a script and as a module. */
const SOURCE = `
Promise.all([import("node:worker_threads"), import("node:zlib")]).then(([{ parentPort }, zlib]) => {
  parentPort.on("message", ({ compression, bodies }) => {
    const compress = compression === "zstd" ? zlib.zstdCompressSync : zlib.deflateRawSync;
    // A result is a view of a larger buffer, all of which a message would carry.
    parentPort.postMessage(bodies.map((body) => new Uint8Array(compress(body))));
  });
  parentPort.postMessage([]);
});`;

type Answer = Uint8Array[] | undefined;

let current: CompressionWorker | undefined;
let isRefused = false;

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
  } catch {
    isRefused = true;
    return undefined;
  }
  return current.compress(bodies, compression);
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
  /** It answers in order. */
  readonly #waiting: ((answer: Answer) => void)[] = [];
  readonly #started = this.#nextAnswer();
  #callCount = 0;
  #hasEnded = false;
  #cancelTimer: (() => void) | undefined;

  constructor() {
    this.#worker.on("message", (answer: Answer) => this.#waiting.shift()?.(answer));
    this.#worker.on("error", () => this.#end());
    this.#worker.on("exit", () => this.#end());
    this.#worker.unref();
  }

  async compress(bodies: Uint8Array[], compression: Compression): Promise<Answer> {
    this.#cancelTimer?.();
    this.#callCount++;
    try {
      if ((await this.#started) === undefined) isRefused = true;
      if (this.#hasEnded) return undefined;
      this.#worker.postMessage({ compression, bodies });
      return await this.#nextAnswer();
    } finally {
      if (--this.#callCount === 0) this.#endIfIdle();
    }
  }

  #nextAnswer(): Promise<Answer> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #endIfIdle(): void {
    // Fake timers may come or go meanwhile, and under jsdom a timer is a number.
    const [timer, clear] = [setTimeout(() => this.#end(), IDLE_MS), clearTimeout];
    timer.unref?.();
    this.#cancelTimer = () => clear(timer);
  }

  #end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    current = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve(undefined);
    void this.#worker.terminate();
  }
}
