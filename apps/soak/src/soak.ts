import assert from "node:assert/strict";
import { join } from "node:path";
import { Log, verify } from "@log/log";
import { Auditor } from "./auditor.js";
import { diskGauges, processGauges, type Trend } from "./gauges.js";
import type { Options } from "./options.js";
import { RoleProcess } from "./process.js";
import type { Role } from "./roles.js";
import { referenceRate } from "./sprint.js";
import type { RateSample } from "./throughput.js";
import { SAMPLE_EVERY_MS, Watch } from "./watch.js";
import { appendBatchAt, CONSUMER_NAME } from "./workload.js";

/** A kill would hide a leak. So kills come first, and the rest of the run is one life, measured. */
export const KILLING_SHARE = 0.4;
export const WARMING_SHARE = 0.1;
const MAX_LIFE_MS = 6000;
const MAX_START_MS = 300;

export interface Measurement {
  durationMs: number;
  /** The trend of each gauge, by name. */
  trends: Map<string, Trend>;
  rates: RateSample[];
}

/** One run. Its methods throw at the first thing that is wrong, in this process or another. */
export class Soak {
  readonly writer: RoleProcess;
  readonly consumer: RoleProcess;
  readonly readers: RoleProcess[];
  readonly #all: RoleProcess[];
  readonly #dir: string;
  readonly #referenceDir: string;
  readonly #options: Options;
  readonly #watch: Watch;

  constructor(parentDir: string, options: Options, stop: AbortController) {
    const disk = { dir: join(parentDir, "log"), syncMs: options.syncMs };
    const make = (role: Role) => new RoleProcess(role, disk, (error) => stop.abort(error));
    this.writer = make("writer");
    this.consumer = make("consumer");
    this.readers = [make("follower"), make("slow follower"), this.consumer];
    this.#all = [this.writer, ...this.readers];
    this.#dir = disk.dir;
    this.#referenceDir = join(parentDir, "reference");
    this.#options = options;
    this.#watch = new Watch(stop.signal);
  }

  async run(): Promise<Measurement> {
    const durationMs = this.#options.seconds * 1000;
    // The consumer must be known before retention begins.
    const log = await Log.open(this.#dir);
    await log.consumer(CONSUMER_NAME);
    await log.close();
    try {
      for (const one of this.#all) one.start();
      await this.#killNowAndThen(durationMs * KILLING_SHARE);
      await this.writer.kill();
      this.writer.start(this.#options.durability);
      await this.#watch.until(
        () => this.writer.progress.firstOffset > 0,
        "Retention deletes nothing.",
      );
      // The reference needs its warm-up too, or it would flatter the early samples.
      await this.#sampleRates(durationMs * WARMING_SHARE);
      const measurement = await this.#measure(durationMs * (1 - KILLING_SHARE - WARMING_SHARE));
      await this.writer.kill();
      await this.#awaitReaders(await this.#checkLog());
      return measurement;
    } finally {
      await Promise.all(this.#all.map((one) => one.kill()));
    }
  }

  async #killNowAndThen(durationMs: number): Promise<void> {
    const endMs = performance.now() + durationMs;
    for (let round = 0; performance.now() < endMs; round++) {
      // Most lives get as far as appending, however busy the machine. Some end while starting.
      const { offset } = this.writer.progress;
      const hasAppended = () => this.writer.progress.offset > offset;
      if (round % 4 !== 3) await this.#watch.until(hasAppended, "The writer does not start.");
      const lifeMs = Math.random() * (round % 4 === 3 ? MAX_START_MS : MAX_LIFE_MS);
      await this.#watch.wait(Math.min(lifeMs, endMs - performance.now()));
      for (const victim of round % 3 === 1 ? [this.writer, this.consumer] : [this.writer]) {
        await victim.kill();
        victim.start();
      }
    }
  }

  async #measure(durationMs: number): Promise<Measurement> {
    const { offset, compactions } = this.writer.progress;
    const gauges = [...this.#all.flatMap(processGauges), ...diskGauges(this.#dir)];
    const [trends, rates] = await Promise.all([
      this.#watch.sample(gauges, durationMs),
      this.#sampleRates(durationMs),
    ]);
    const { progress } = this.writer;
    assert(progress.offset > offset, "The writer stood still.");
    assert(progress.compactions > compactions, "No compaction finished.");
    return { durationMs, trends, rates };
  }

  /** Follows each of the writer's sprints with one of the reference, while the machine is alike. */
  async #sampleRates(durationMs: number): Promise<RateSample[]> {
    const { progress } = this.writer;
    const samples: RateSample[] = [];
    const startMs = performance.now();
    for (let seen = progress.sprints; performance.now() < startMs + durationMs; ) {
      await this.#watch.wait(SAMPLE_EVERY_MS);
      if (progress.sprints === seen) continue;
      seen = progress.sprints;
      const [atMs, rate] = [performance.now() - startMs, progress.sprintRate];
      samples.push({
        atMs,
        rate,
        reference: await referenceRate(this.#referenceDir, this.#options),
      });
    }
    return samples;
  }

  /** Recovers from the last kill, checks every byte and record, and returns where the log ends. */
  async #checkLog(): Promise<number> {
    const log = await Log.open<Buffer | undefined>(this.#dir);
    try {
      assert(log.nextOffset >= this.writer.progress.offset, "Acknowledged records are lost.");
      const auditor = new Auditor(log, log.firstOffset);
      for await (const record of log.records()) auditor.check(record);
      auditor.skipTo(log.nextOffset);
      assert((await verify(this.#dir)).ok, "verify found damage.");
      // The last record may have been a tombstone, and compacted away. Readers need one to reach.
      await appendBatchAt(log, log.nextOffset);
      return log.nextOffset;
    } finally {
      await log.close();
    }
  }

  async #awaitReaders(nextOffset: number): Promise<void> {
    for (const { role, progress } of this.readers) {
      await this.#watch.until(
        () => progress.offset === nextOffset,
        `The ${role} never reaches the end.`,
      );
    }
  }
}
