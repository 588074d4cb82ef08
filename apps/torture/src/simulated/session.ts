import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { Log, LogError, type LogErrorCode, type LogOptions, verify } from "@log/log";
import type { Operation, SimulatedDisk } from "@log/testing";
import type { Clock } from "@sinonjs/fake-timers";
import { type AnyLog, compare } from "../compare.js";
import { compareProducers } from "../compare-producers.js";
import { Dice } from "../dice.js";
import { type Model, tailOf } from "../model.js";
import type { Outage } from "./outage.js";
import type { BackupModel, Promises, Recorder } from "./recorder.js";

/** Two levels deep, so that the making of a parent directory is tested too. */
export const DIR = "/data/log";
/** On a slow disk, how many more turns of the event loop a sync may take. */
export const MAX_SYNC_TURNS = 6;
/** More turns than the slowest operation takes. */
const QUIET_TURNS = 5 + MAX_SYNC_TURNS;
const EXCUSABLE: LogErrorCode[] = ["LOG_IO", "LOG_FAILED"];

export type Options = LogOptions<Buffer | undefined>;
export type Step = (session: Session) => Promise<unknown>;

export interface SessionPlan extends Promises {
  disk: SimulatedDisk;
  options: Options;
  seed: number;
  clock: Clock;
  /** With an outage, it records only from the fault on. */
  recorder?: Recorder | undefined;
  outage?: Outage | undefined;
  shortWrites?: boolean | undefined;
}

/** One process's use of a log, with a model that keeps up with all that the log promises it. */
export class Session {
  model: Model;
  /** For the next open. */
  options: Options;
  backup: BackupModel | undefined;
  /** Once set, the log may report times that are ahead of the clock. */
  hasSetClockBack = false;
  readonly operations: Operation["kind"][] = [];
  /** Followers, which must end when the log closes. */
  readonly background: Promise<unknown>[] = [];
  readonly dice: Dice;
  readonly plan: SessionPlan;
  readonly #unexcused: unknown[] = [];
  #log: AnyLog | undefined;
  #isHealed = false;
  /** The number of records at the last open, and the end of the log then. */
  #opened = { recordCount: 0, nextOffset: 0 };

  constructor(plan: SessionPlan) {
    this.plan = plan;
    this.model = plan.model;
    this.options = plan.options;
    this.backup = plan.backup;
    this.dice = new Dice(plan.seed);
    plan.disk.onOperation = (operation) => this.#onOperation(operation);
  }

  get log(): AnyLog {
    assert.ok(this.#log, "The workload uses a log that is not open.");
    return this.#log;
  }

  /** Opens, takes the steps and closes. After a fault, it shows that the log goes on, and stops. */
  async run(steps: readonly Step[], afterFault: readonly Step[] = []): Promise<void> {
    const { outage, recorder, disk } = this.plan;
    for (const step of [() => this.open(), ...steps, () => this.close()]) {
      await step(this);
      if (!outage?.hasBegun) continue;
      await this.#heal(outage);
      for (const next of afterFault) await next(this);
      await this.close();
      break;
    }
    recorder?.atEnd(this);
    disk.onOperation = undefined;
    if (this.#unexcused.length > 0) throw this.#unexcused[0];
    assert.deepEqual(disk.openHandles, [], "Handles have leaked.");
  }

  /** Recovers the log, holds it against the model, and from then on expects what it found. */
  async open(): Promise<void> {
    const { options } = this;
    const { disk } = this.plan;
    const onError = (error: LogError) =>
      this.#explains(error, EXCUSABLE) ||
      (this.hasSetClockBack && error.code === "LOG_CONFLICT") ||
      this.#unexcused.push(error);
    const log = await this.attempt(Log.open(DIR, { ...options, fs: disk.fs, onError }));
    if (log === undefined) return;
    // A compaction that the open has begun would take records from under the comparison.
    if (options.compaction !== undefined) await this.quiet();
    const recordCount = await this.attempt(compare(log, this.model, options.keyIndex));
    if (recordCount === undefined) return void (await this.attempt(log.close()));
    await this.attempt(compareProducers(log, this.model));
    const { nextOffset } = log;
    assert.equal(log.recovery.rewoundConsumers.length, 0, "A consumer was past the log's end.");
    this.#opened = { recordCount, nextOffset };
    this.expect({
      batches: this.model.batches.filter(({ endOffset }) => endOffset <= nextOffset),
      flushedOffset: nextOffset,
      maxFirstOffset: Math.min(this.model.maxFirstOffset, nextOffset),
    });
    this.#log = log;
  }

  async close(): Promise<void> {
    const log = this.#log;
    if (log === undefined) return;
    await this.attempt(log.close().then(() => this.promise("durableOffset", log.nextOffset)));
    this.#log = undefined;
    await Promise.all(this.background.splice(0));
  }

  /** For after a run that only appended: a second reader must find the same, and no damage. */
  async verify(): Promise<void> {
    const report = await verify(DIR, { fs: this.plan.disk.fs });
    if (!report.ok) assert.fail(`verify finds damage: ${JSON.stringify(report.damage)}`);
    const nextOffset = tailOf(this.model);
    assert.equal(report.nextOffset, nextOffset, "verify finds another end.");
    const recordCount = this.#opened.recordCount + nextOffset - this.#opened.nextOffset;
    assert.equal(report.recordCount, recordCount, "verify counts other records.");
  }

  expect(changes: Partial<Model>): void {
    this.model = { ...this.model, ...changes };
  }

  /** Raises one of the model's offsets. */
  promise(field: Extract<keyof Model, `${string}Offset`>, offset: number): void {
    if (offset > this.model[field]) this.expect({ [field]: offset });
  }

  /** Whether an injected fault may make a call fail with `error`. */
  excuses(error: unknown, codes = EXCUSABLE): boolean {
    return this.#explains(error, codes) && !this.plan.outage?.isInKeyIndex;
  }

  /** The result of `work`, or `undefined` if an injected fault made it fail. */
  attempt<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return work.catch((error: unknown) => {
      if (!this.excuses(error)) throw error;
      return undefined;
    });
  }

  /** Resolves when the log's background work has stopped touching the disk. */
  async quiet(): Promise<void> {
    for (let turns = 0; turns < QUIET_TURNS; turns++) {
      const { length } = this.operations;
      await setImmediate();
      if (this.operations.length > length) turns = 0;
    }
  }

  #explains(error: unknown, codes: LogErrorCode[]): boolean {
    const isOutage = this.plan.outage?.hasBegun === true && !this.#isHealed;
    return isOutage && error instanceof LogError && codes.includes(error.code);
  }

  /** Ends the outage. The log is reopened only if it says that it must be. */
  async #heal(outage: Outage): Promise<void> {
    await this.quiet();
    outage.end();
    try {
      // A sync that failed on another handle shows at the writer's next one.
      const syncFailed = outage.failed.some(({ kind }) => kind === "sync");
      await (syncFailed ? this.#log?.sync() : this.#log?.flush());
    } catch (error) {
      const onlyWritesFailed = outage.failed.every(({ kind }) => kind === "write");
      if (onlyWritesFailed || !this.excuses(error, ["LOG_FAILED"])) throw error;
      await this.close();
    }
    await this.quiet();
    this.#isHealed = true;
    if (this.#log === undefined) await this.open();
  }

  #onOperation(operation: Operation) {
    const { clock, outage, recorder, shortWrites } = this.plan;
    this.operations.push(operation.kind);
    if (this.#log !== undefined) {
      this.promise("durableOffset", this.#log.durableOffset);
      this.promise("minFirstOffset", this.#log.firstOffset);
    }
    if (outage === undefined || outage.hasBegun) recorder?.before(operation, this);
    // Time passes, so that long work pauses and lets other work in.
    if (this.dice.chance(0.03)) clock.setSystemTime(clock.now + 2);
    const isShort = shortWrites && operation.kind === "write" && this.dice.chance(0.5);
    return outage?.faultFor(operation) ?? (isShort ? "short" : undefined);
  }
}
