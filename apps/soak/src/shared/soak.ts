import assert from "node:assert/strict";
import { join } from "node:path";
import { type Durability, Log, verify } from "@log/log";
import { SharedLog } from "@log/shared";
import { diskGauges, litterGauge, litterIn, processGauges, type Trend } from "../gauges.js";
import type { Options } from "../options.js";
import { RoleProcess } from "../process.js";
import { KILLING_SHARE, WARMING_SHARE } from "../soak.js";
import { Watch } from "../watch.js";
import { CONSUMER_NAME } from "../workload.js";
import { SharedAuditor } from "./auditor.js";
import type { SharedRole } from "./roles.js";
import { writerName } from "./workload.js";

const MAX_LIFE_MS = 1500;
const COMMIT_EVERY_RECORDS = 1000;

/** One run on a shared log. Its methods throw at the first thing that is wrong, in any process. */
export class SharedSoak {
  readonly sharers: RoleProcess[];
  readonly auditor = new SharedAuditor();
  holderKills = 0;
  readonly #visitor: RoleProcess;
  /** Those that live through the measurement. */
  readonly #measured: RoleProcess[];
  /** How many records each life that has ended had had acknowledged. */
  readonly #acknowledged = new Map<string, number>();
  readonly #dir: string;
  readonly #options: Options;
  readonly #stop: AbortController;
  readonly #watch: Watch;

  constructor(parentDir: string, options: Options, stop: AbortController) {
    const disk = { dir: join(parentDir, "log"), syncMs: options.syncMs };
    const make = (role: SharedRole) => new RoleProcess(role, disk, (error) => stop.abort(error));
    this.#visitor = make("visitor");
    this.#measured = [make("first resident"), make("second resident"), make("reopener")];
    this.sharers = [...this.#measured, this.#visitor];
    this.#dir = disk.dir;
    this.#options = options;
    this.#stop = stop;
    this.#watch = new Watch(stop.signal);
  }

  /** Resolves to the trend of each gauge, by name. */
  async run(): Promise<Map<string, Trend>> {
    // The consumer must be known before retention begins.
    const log = await Log.open(this.#dir);
    await log.consumer(CONSUMER_NAME);
    await log.close();
    const reader = await Log.open(this.#dir, { readOnly: true });
    const auditing = this.#audit(reader).catch((error: unknown) => this.#stop.abort(error));
    try {
      const trends = await this.#exercise(this.#options.seconds * 1000);
      for (const one of this.sharers) await this.#kill(one);
      await this.#checkLog();
      return trends;
    } finally {
      await Promise.all(this.sharers.map((one) => one.kill()));
      await reader.close();
      await auditing;
    }
  }

  /** As a consumer, which holds retention back, and so misses no record. */
  async #audit(reader: Log): Promise<void> {
    const { auditor } = this;
    const consumer = await reader.consumer(CONSUMER_NAME);
    for await (const batch of consumer.batches({ follow: true })) {
      for (const record of batch) auditor.check(record);
      if (auditor.nextOffset - consumer.position < COMMIT_EVERY_RECORDS) continue;
      await consumer.commit(auditor.nextOffset);
    }
  }

  async #exercise(durationMs: number): Promise<Map<string, Trend>> {
    for (const one of this.sharers) one.start();
    await this.#killNowAndThen(durationMs * KILLING_SHARE, (round) => {
      const holder = this.sharers.find(({ progress }) => progress.isHolder);
      const anyone = this.sharers[Math.floor(Math.random() * this.sharers.length)];
      return (round % 3 === 2 ? anyone : (holder ?? anyone)) as RoleProcess;
    });
    // The reopener goes on changing its durability.
    for (const one of this.#measured) {
      await this.#restart(one, one.role === "reopener" ? undefined : this.#options.durability);
    }
    const hasTrimmed = () => this.#visitor.progress.firstOffset > 0;
    await this.#watch.until(hasTrimmed, "Retention deletes nothing.");
    await this.#watch.wait(durationMs * WARMING_SHARE);
    const measuredMs = durationMs * (1 - KILLING_SHARE - WARMING_SHARE);
    const gauges = [
      ...this.#measured.flatMap(processGauges),
      ...diskGauges(this.#dir),
      litterGauge(this.#dir),
    ];
    // Whatever a holder keeps of a client that has died shows up as growth.
    const [trends] = await Promise.all([
      this.#watch.sample(gauges, measuredMs),
      this.#killNowAndThen(measuredMs, () => this.#visitor),
    ]);
    return trends;
  }

  async #killNowAndThen(durationMs: number, choose: (round: number) => RoleProcess) {
    const endMs = performance.now() + durationMs;
    for (let round = 0; performance.now() < endMs; round++) {
      await this.#watch.wait(Math.min(Math.random() * MAX_LIFE_MS, endMs - performance.now()));
      await this.#restart(choose(round));
      // Now and then the next kill does not wait for the last to be got over.
      if (round % 4 !== 3) await this.#awaitAppends();
    }
  }

  async #awaitAppends(): Promise<void> {
    const places = this.sharers.map((one) => ({ one, before: one.progress.acknowledged }));
    for (const { one, before } of places) {
      const hasAppended = () => one.progress.acknowledged > before;
      await this.#watch.until(hasAppended, `The ${one.role} stands still.`);
    }
  }

  async #restart(one: RoleProcess, durability?: Durability): Promise<void> {
    await this.#kill(one);
    one.start(durability);
  }

  async #kill(one: RoleProcess): Promise<void> {
    await one.kill();
    const { role, lives, progress } = one;
    if (progress.isHolder) this.holderKills++;
    this.#acknowledged.set(writerName(role, lives - 1), progress.acknowledged);
    Object.assign(progress, { acknowledged: 0, isHolder: false });
  }

  /** Recovers from the last kill as a sharer would, and sees that a clean close leaves no litter. */
  async #checkLog(): Promise<void> {
    const log = await SharedLog.open(this.#dir);
    const { nextOffset } = log;
    await log.close();
    await this.#watch.until(() => this.auditor.nextOffset === nextOffset, "The audit never ends.");
    for (const [writer, count] of this.#acknowledged) this.auditor.checkAcknowledged(writer, count);
    assert((await verify(this.#dir)).ok, "verify found damage.");
    const litter = litterIn(this.#dir);
    assert(litter.length === 0, `Left in the directory: ${litter.join(", ")}.`);
  }
}
