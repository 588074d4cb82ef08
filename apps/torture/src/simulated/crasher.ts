import { Log, LogError } from "@log/log";
import type { SimulatedDisk } from "@log/testing";
import { type AnyLog, compare } from "../compare.js";
import { compareFormat, formatOf } from "../compare-format.js";
import { compareProducers } from "../compare-producers.js";
import type { Dice } from "../dice.js";
import { afterPowerLoss, type Model, producersOf } from "../model.js";
import { emptyTally, within } from "../tally.js";
import { resend } from "./key-steps.js";
import { type CrashPoint, type Promises, Recorder } from "./recorder.js";
import type { Sandbox } from "./sandbox.js";
import { DIR, type Options, Session } from "./session.js";
import { append, BACKUP_DIR } from "./steps.js";

const APPEND_AGAIN = [append(), resend];

export type Crash = "kill" | "power loss";

/** Which moments of a recovery get a second crash. */
export type Again = "none" | "one" | "all";

/** Turns crash points into crashes, recovers from each, and checks what is there. */
export class Crasher {
  readonly tally = emptyTally();
  readonly #sandbox: Sandbox;
  readonly #options: Options;
  readonly #dice: Dice;
  readonly #thoroughShare: number;

  constructor(sandbox: Sandbox, options: Options, dice: Dice, thoroughShare = 1) {
    this.#thoroughShare = thoroughShare;
    this.#sandbox = sandbox;
    // These would remove records before the comparison has seen them.
    this.#options = { ...options, retention: undefined, compaction: undefined };
    this.#dice = dice;
  }

  /** `prepare` is what the user does between the crash and the reopen. */
  crash(point: CrashPoint, crash: Crash, again: Again, prepare?: Preparation): Promise<void> {
    return within(`${crash} at ${point.name}`, async () => {
      const seed = this.#dice.seed();
      const disk = point.disk.clone(seed);
      if (crash === "power loss") disk.powerLoss();
      const model = crash === "kill" ? point.model : afterPowerLoss(point.model);
      const recorder = again === "none" ? undefined : new Recorder(disk);
      await this.#sandbox.run(seed, async () => {
        await prepare?.(disk);
        await this.#recover(disk, { model, backup: point.backup }, seed, recorder);
      });
      this.tally.crashes++;
      const later = recorder?.points ?? [];
      for (const next of again === "one" ? [this.#dice.pick(later)] : later) {
        await this.crash(next, "power loss", "none");
      }
    });
  }

  async #recover(disk: SimulatedDisk, promises: Promises, seed: number, recorder?: Recorder) {
    const { model, backup } = promises;
    if (backup !== undefined) {
      const excuses = backup.isFinished ? [] : ["LOG_NOT_FOUND", "LOG_CORRUPT"];
      const copied = { ...model, ...backup.fixed };
      const isThere = await this.#observe(disk, BACKUP_DIR, copied, excuses);
      if (isThere && producersOf(copied).size > 0)
        await this.#openWriter(disk.clone(), BACKUP_DIR, copied);
    }
    // A reader may come before the next writer does.
    if (this.#dice.chance(0.1)) await this.#observe(disk, DIR, model, unbornCodes(disk, model));
    if (recorder === undefined && !this.#dice.chance(this.#thoroughShare)) {
      return this.#openWriter(disk, DIR, model);
    }
    const format = formatOf(disk.fs, DIR);
    const { clock } = this.#sandbox;
    const session = new Session({ disk, model, options: this.#options, seed, clock, recorder });
    const checkFormat = async () => compareFormat(format, session.log.nextOffset, model);
    await session.run([checkFormat, ...APPEND_AGAIN]);
    await session.verify();
  }

  /** Compares through a writer, which appends nothing. */
  async #openWriter({ fs }: SimulatedDisk, dir: string, model: Model): Promise<void> {
    const { keyIndex } = this.#options;
    const format = formatOf(fs, dir);
    // It may never be closed, so not at "buffer", which would keep it until the process exits.
    const log = await Log.open(dir, { ...this.#options, durability: "flush", fs });
    await compare(log, model, keyIndex);
    compareFormat(format, log.nextOffset, model);
    await compareProducers(log, model);
    // A key index would go on saving during the next run.
    if (keyIndex) await log.close();
  }

  /** Compares through a read-only handle, and is false if the open fails with one of `excuses`. */
  async #observe({ fs }: SimulatedDisk, dir: string, model: Model, excuses: string[]) {
    const { index, keyIndex } = this.#options;
    let log: AnyLog;
    try {
      log = await Log.open(dir, { fs, readOnly: true, index, keyIndex });
    } catch (error) {
      if (error instanceof LogError && excuses.includes(error.code)) return false;
      throw error;
    }
    await within(`${dir}, read-only`, async () => {
      await compare(log, model, keyIndex);
      compareFormat(formatOf(fs, dir), log.nextOffset, model);
    });
    await log.close();
    return true;
  }
}

/** What a reader may be told of a log whose creation was cut short. */
function unbornCodes({ fs }: SimulatedDisk, { flushedOffset, initialOffset }: Model): string[] {
  if (flushedOffset > initialOffset || fs.stat(`${DIR}/log.manifest`) !== undefined) return [];
  // An empty segment past offset 0 is also what a wholly trimmed log leaves without its manifest.
  return initialOffset === 0 ? ["LOG_NOT_FOUND"] : ["LOG_NOT_FOUND", "LOG_CORRUPT"];
}

type Preparation = (disk: SimulatedDisk) => Promise<void>;
