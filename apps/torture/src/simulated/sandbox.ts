import crypto from "node:crypto";
import { syncBuiltinESMExports } from "node:module";
import { setImmediate } from "node:timers/promises";
import zlib from "node:zlib";
import { type Clock, install } from "@sinonjs/fake-timers";
import { Dice } from "../dice.js";

const START_MS = 1_800_000_000_000;
/** Far more turns of the event loop than any run takes, at up to ten for each operation. */
const MAX_TURNS = 100_000;

/**
 * Takes the clock and the salts of checksums and hashes away from the machine. A seed then replays a run
 * exactly, and a hang is a number of turns of the event loop, however busy the machine is.
 */
export class Sandbox {
  readonly clock: Clock;
  #salts = new Dice();
  readonly #unhandled: unknown[] = [];

  static async enter<Result>(work: (sandbox: Sandbox) => Promise<Result>): Promise<Result> {
    const sandbox = new Sandbox();
    const { randomBytes, randomInt, randomUUID } = crypto;
    const onUnhandled = (reason: unknown) => sandbox.#unhandled.push(reason);
    process.on("unhandledRejection", onUnhandled);
    const { deflateRaw } = zlib;
    replaceDeflate(deflateInOneTurn);
    replaceInCrypto({
      randomBytes: (length: number) => Buffer.alloc(length).map(() => sandbox.#salts.below(256)),
      randomInt: () => 1 + sandbox.#salts.below(2 ** 31 - 1),
      randomUUID: () => `log-${sandbox.#salts.seed()}`,
    });
    try {
      return await work(sandbox);
    } finally {
      // First, since the next call also updates the timers that modules have imported.
      sandbox.clock.uninstall();
      replaceInCrypto({ randomBytes, randomInt, randomUUID });
      replaceDeflate(deflateRaw);
      process.off("unhandledRejection", onUnhandled);
    }
  }

  private constructor() {
    this.clock = install({
      now: START_MS,
      toFake: ["Date", "setTimeout", "clearTimeout", "setInterval", "clearInterval"],
    });
  }

  /** Runs `work`, and fails if it never settles or leaves a rejection unhandled. */
  async run(seed: number, work: () => Promise<void>): Promise<void> {
    this.#salts = new Dice(seed);
    this.clock.reset();
    let isSettled = false;
    const running = work().finally(() => {
      isSettled = true;
    });
    running.catch(() => {});
    for (let turns = 0; !isSettled; turns++) {
      if (turns === MAX_TURNS) throw new Error("A promise never settled.");
      await setImmediate();
    }
    await running;
    if (this.#unhandled.length === 0) return;
    throw new Error("A rejection went unhandled.", { cause: this.#unhandled.splice(0)[0] });
  }
}

/** The thread pool would take a different number of turns in each run. */
function deflateInOneTurn(bytes: Uint8Array, done: (error: null, result: Buffer) => void): void {
  void setImmediate().then(() => done(null, zlib.deflateRawSync(bytes)));
}

function replaceDeflate(value: unknown): void {
  Object.defineProperty(zlib, "deflateRaw", { value });
}

function replaceInCrypto(functions: object): void {
  Object.assign(crypto, functions);
  syncBuiltinESMExports();
}
