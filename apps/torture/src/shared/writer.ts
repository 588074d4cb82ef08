import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { LogError, nodeFs } from "@log/log";
import { SharedLog } from "@log/shared";
import { Dice } from "../dice.js";
import { type Call, callAt, contentsOf, counterKey, labelOf } from "./calls.js";
import { Journal } from "./journal.js";
import { type Brief, logDirIn } from "./protocol.js";
import { trappedFs } from "./trap.js";

const RUSH_MS = 40;
/** Between rushes a handle takes it easy, and leaves the processor to those that are starting. */
const MAX_REST_MS = 1000;

interface Counter {
  offset: number | null;
  count: number;
}

/** One handle, with many calls in flight. Any error but a lost race for a counter ends the process. */
export class Writer {
  readonly log: SharedLog;
  readonly handle: number;
  readonly #seed: number;
  readonly #dice: Dice;
  readonly #journal: Journal;
  readonly #lanes: Promise<void>[];
  /** As this handle last saw them. */
  readonly #counters = new Map<number, Counter>();
  readonly #wakers = new Set<() => void>();
  #calls = 0;
  #rushEndsAtMs = 0;
  #isClosing = false;

  static async open({ dir, seed }: Brief, handle: number): Promise<Writer> {
    const dice = new Dice(seed, handle, -1);
    // A mapping binding is slow to load, and starting processes is most of what a kill costs.
    const fs = nodeFs(dice.chance(0.25) ? {} : { mapping: "none" });
    let log: SharedLog | undefined;
    log = await SharedLog.open(logDirIn(dir), {
      durability: dice.pick(["buffer", "flush", "fsync", "fsync"]),
      segmentBytes: dice.pick([16, 64, 256]) * 1024,
      syncIntervalMs: dice.pick([5, 1000]),
      keyIndex: true,
      // Longer than the killer's patience, so that a busy machine alone fails no append.
      holderTimeoutMs: 600_000,
      fs: trappedFs(fs, dir, () => log?.isHolder ?? false),
      onError(error) {
        throw error;
      },
    });
    return new Writer(log, seed, handle, new Journal(dir, handle));
  }

  private constructor(log: SharedLog, seed: number, handle: number, journal: Journal) {
    this.log = log;
    this.handle = handle;
    this.#seed = seed;
    this.#journal = journal;
    this.#dice = new Dice(seed, handle, -2);
    this.#lanes = Array.from({ length: this.#dice.pick([1, 8, 16, 32]) }, () => this.#runLane());
  }

  rush(): void {
    this.#rushEndsAtMs = performance.now() + RUSH_MS;
    for (const wake of this.#wakers) wake();
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    this.rush();
    await Promise.all([this.log.close(), ...this.#lanes]);
    this.#journal.close();
  }

  async compact(): Promise<void> {
    await this.#whileOpen(() => this.log.compact());
  }

  async makeCall(): Promise<void> {
    const call = callAt(this.#seed, { handle: this.handle, call: this.#calls++ });
    if (call.counter !== undefined) return this.#increment(call, call.counter);
    // A repeat of the user's own must be answered like its first call, whoever holds by then.
    const isRepeated = call.producer !== undefined && this.#dice.chance(0.3);
    const offsets = await Promise.all((isRepeated ? [call, call] : [call]).map(this.#send, this));
    const [offset = Number.NaN] = offsets;
    assert.equal(offsets.at(-1), offset, "A repeat got another offset than its first call.");
    if (this.#dice.chance(0.05)) await this.#readBack(call, offset);
  }

  async #runLane(): Promise<void> {
    while (!this.#isClosing) {
      await this.makeCall();
      // Calls that never wait would keep the orders, and the other handles' calls, from coming in.
      if (performance.now() > this.#rushEndsAtMs) await this.#rest();
      else if (this.#dice.chance(0.05)) await sleep(0);
    }
  }

  #rest(): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        this.#wakers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, this.#dice.below(MAX_REST_MS));
      this.#wakers.add(wake);
    });
  }

  async #send(of: Call): Promise<number> {
    const offset = await this.#append(of);
    this.#journal.note({ handle: of.handle, call: of.call, offset, count: 0 });
    return offset;
  }

  #append(of: Call): Promise<number> {
    const { method, length, producer } = of;
    const records = Array.from({ length }, (_, index) => contentsOf(of, index, 0));
    if (method === "appendRecords") return this.log.appendRecords(records, { producer });
    const { value, ...options } = contentsOf(of, 0, 0);
    if (method === "append") return this.log.append(value, { ...options, producer });
    const values = records.map((record) => record.value);
    return this.log.appendBatch(values, { ...options, producer });
  }

  async #increment(of: Call, counter: number): Promise<void> {
    const before = this.#counters.get(counter) ?? { offset: null, count: 0 };
    const count = before.count + 1;
    const { value, ...options } = contentsOf(of, 0, count);
    const offset = await this.log
      .append(value, { ...options, expectedKeyOffset: before.offset })
      .catch(nullFor("LOG_CONFLICT"));
    this.#journal.note({ handle: of.handle, call: of.call, offset, count });

    const newest = await this.#whileOpen(() => this.log.latest(counterKey(counter)));
    if (newest === null) return;
    // Whether this increment won or another did, the winner can be read at once.
    assert(newest !== undefined, `The counter ${counter} is gone.`);
    const found = { offset: newest.offset, count: labelOf(this.#seed, newest).count };
    assert(
      found.count >= count,
      `Counter ${counter} reads ${found.count} after a try for ${count}.`,
    );
    this.#counters.set(counter, found);
  }

  async #readBack({ handle, call }: Call, offset: number): Promise<void> {
    const record = await this.#whileOpen(async () => {
      const found = await this.log.read(offset).catch(nullFor("LOG_OUT_OF_RANGE"));
      const mayBeTrimmed = () => this.#isClosing || offset < this.log.firstOffset;
      assert(found !== null || mayBeTrimmed(), `A handle cannot read its own append at ${offset}.`);
      return found;
    });
    if (record === null) return;
    const expected = { handle, call, index: 0, count: 0 };
    assert.deepEqual(labelOf(this.#seed, record), expected, `Offset ${offset} is another call's.`);
  }

  /** Gives `null` for work that this handle's own close has cut off. */
  #whileOpen<Result>(work: () => Promise<Result>): Promise<Result | null> {
    return work().catch((error: unknown) => {
      if (!this.#isClosing) throw error;
      return nullFor("LOG_CLOSED")(error);
    });
  }
}

function nullFor(code: LogError["code"]): (error: unknown) => null {
  return (error) => {
    if (error instanceof LogError && error.code === code) return null;
    throw error;
  };
}
