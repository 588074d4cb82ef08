import type { Settings } from "../arguments/settings.js";
import { SlowestConsumer } from "../consumers/slowest.js";
import { diskBytesOf, type SealedSegment } from "../directory/manifest.js";
import { asLogError } from "../support/errors.js";
import { Serial } from "../support/serial.js";
import { atIntervals, type Cancel } from "../support/timers.js";
import type { Writer } from "../write/writer.js";
import { AgeLimit } from "./age-limit.js";
import { trim } from "./trim.js";

const MIN_INTERVAL_MS = 10;
const MAX_INTERVAL_MS = 1000;

/** Applies the `retention` option: at open, after each roll, and on a timer for a quiet log. */
export class Retention {
  readonly slowestConsumer: SlowestConsumer;
  readonly #settings: Settings;
  readonly #writer: Writer;
  readonly #ageLimit: AgeLimit | undefined;
  readonly #serial = new Serial();
  readonly #cancelTimer: Cancel;
  /** The size of the sealed segments, which is summed only when the list changes. */
  #counted: { sealed: readonly SealedSegment[]; sizeBytes: number } | undefined;
  #queued: Promise<void> | undefined;
  #isStopped = false;
  #lastComplaint = "";

  /** `undefined` if there is no limit. */
  static async start(settings: Settings, writer: Writer): Promise<Retention | undefined> {
    const { maxBytes, maxAgeMs } = settings.retention;
    if (maxBytes === undefined && maxAgeMs === undefined) return undefined;
    const retention = new Retention(settings, writer);
    await retention.#request();
    return retention;
  }

  private constructor(settings: Settings, writer: Writer) {
    this.#settings = settings;
    this.#writer = writer;
    this.slowestConsumer = new SlowestConsumer(settings, writer.slice);
    const { maxAgeMs = Number.POSITIVE_INFINITY } = settings.retention;
    this.#ageLimit = Number.isFinite(maxAgeMs) ? new AgeLimit(writer, maxAgeMs) : undefined;
    const intervalMs = Math.min(MAX_INTERVAL_MS, Math.max(MIN_INTERVAL_MS, maxAgeMs / 4));
    this.#cancelTimer = atIntervals(intervalMs, () => this.#request());
    writer.afterEachRoll(() => this.#request());
  }

  /** Resolves when the rounds that were asked for are over. */
  stop(): Promise<void> {
    this.#cancelTimer();
    this.#isStopped = true;
    return this.#serial.run(() => {});
  }

  #request(): Promise<void> | undefined {
    if (this.#isStopped) return undefined;
    this.#queued ??= this.#serial.run(async () => {
      this.#queued = undefined;
      if (this.#writer.failure !== undefined) return;
      try {
        await this.#enforce();
        this.#lastComplaint = "";
      } catch (cause) {
        const error = asLogError(cause);
        if (error.message !== this.#lastComplaint) this.#settings.onError(error);
        this.#lastComplaint = error.message;
      }
    });
    return this.#queued;
  }

  async #enforce(): Promise<void> {
    try {
      await this.#ageLimit?.readClock();
    } finally {
      // Deleting comes before the roll below: on a full disk, it is what makes room for it.
      await this.#deleteExpired();
    }
    if (!this.#ageLimit?.isSealDue) return;
    await this.#writer.seal();
    await this.#ageLimit.readClock();
    await this.#deleteExpired();
  }

  async #deleteExpired(): Promise<void> {
    const { retention } = this.#settings;
    const [oldest] = this.#expired();
    if (oldest === undefined) return;
    const consumedOffset = retention.keepUnconsumed
      ? await this.slowestConsumer.position(oldest.nextOffset)
      : Number.POSITIVE_INFINITY;
    let offset: number | undefined;
    for (const { nextOffset } of this.#expired()) {
      if (nextOffset > consumedOffset) break;
      offset = nextOffset;
    }
    if (offset !== undefined)
      await trim(this.#writer, offset, "retention", !this.#ageLimit?.hasWaitedOut);
  }

  /** The sealed segments that the limits do not allow, oldest first. */
  *#expired(): Generator<SealedSegment> {
    const { maxBytes = Number.POSITIVE_INFINITY } = this.#settings.retention;
    const { manifest, active } = this.#writer.catalog;
    const { sealed } = manifest;
    if (this.#counted?.sealed !== sealed) {
      this.#counted = { sealed, sizeBytes: sealed.reduce((sum, one) => sum + diskBytesOf(one), 0) };
    }
    const { recordCount } = active.summary;
    let keptBytes =
      this.#counted.sizeBytes + diskBytesOf({ sizeBytes: active.sizeBytes, recordCount });
    for (const segment of sealed) {
      if (keptBytes <= maxBytes && !this.#ageLimit?.hasExpired(segment)) return;
      yield segment;
      keptBytes -= diskBytesOf(segment);
    }
  }
}
