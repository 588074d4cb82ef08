import type { SealedSegment } from "../directory/manifest.js";
import type { Writer } from "../write/writer.js";
import { aheadOfClock, isFarAhead, Redating, writtenAtOf } from "./write-times.js";

/** Says which segments are older than `maxAgeMs`, whatever has been done to the clock. */
export class AgeLimit {
  readonly #writer: Writer;
  readonly #maxAgeMs: number;
  readonly #redating: Redating;
  #nowMs = Number.NEGATIVE_INFINITY;
  /** The segments below `offset` have been ahead of the clock since then, by a timer of our own. */
  #ahead: { offset: number; sinceMs: number } | undefined;

  constructor(writer: Writer, maxAgeMs: number) {
    this.#writer = writer;
    this.#maxAgeMs = maxAgeMs;
    this.#redating = new Redating(writer);
  }

  /** Only sealed segments are deleted, and a slow log might never fill one. */
  get isSealDue(): boolean {
    const { summary } = this.#writer.catalog.active;
    const isOld = this.#nowMs - summary.firstWrittenAt >= this.#maxAgeMs;
    // A time that is far ahead should hold back as few records as may be.
    const isAhead = isFarAhead(writtenAtOf(summary), Date.now(), this.#maxAgeMs);
    return summary.recordCount > 0 && (isOld || isAhead);
  }

  /** Reads the clock for a round of retention. Until this has resolved, nothing has expired. */
  async readClock(): Promise<void> {
    const writer = this.#writer;
    const nowMs = Date.now();
    this.#nowMs = Number.NEGATIVE_INFINITY;
    writer.catalog.active.noteTime(nowMs);
    if (this.#redating.isDue(nowMs)) await writer.rewrites.run(() => this.#redating.run());
    // If the clock has been set back meanwhile, the redating may have found nothing to do.
    if (!this.#redating.isDue(nowMs)) this.#nowMs = nowMs;
    this.#noticeTimesAhead();
  }

  hasExpired(segment: SealedSegment): boolean {
    const ageMs = this.#nowMs - writtenAtOf(segment);
    if (ageMs >= this.#maxAgeMs) return true;
    return this.hasWaitedOut && segment.nextOffset <= (this.#ahead?.offset ?? 0);
  }

  /** Whether a time has been ahead for all of `maxAgeMs`. From then on the clock is believed. */
  get hasWaitedOut(): boolean {
    return this.#ahead !== undefined && performance.now() - this.#ahead.sinceMs >= this.#maxAgeMs;
  }

  #noticeTimesAhead(): void {
    const { latest } = this.#redating;
    const { firstOffset, active } = this.#writer.catalog.manifest;
    if (latest === undefined || !isFarAhead(writtenAtOf(latest), Date.now(), this.#maxAgeMs)) {
      this.#ahead = undefined;
    } else if (this.#ahead !== undefined) {
      // A trim passes the time on, and what was written since has to wait its own turn.
      if (this.#ahead.offset > firstOffset) return;
      this.#ahead = { offset: active.baseOffset, sinceMs: performance.now() };
    } else {
      this.#ahead = { offset: active.baseOffset, sinceMs: performance.now() };
      const { dir, onError } = this.#writer.settings;
      const what = `${dir} has records below offset ${latest.nextOffset} that were`;
      const consequence =
        "Retention by age waits there until then, or until the log has been open for maxAgeMs.";
      onError(aheadOfClock(what, writtenAtOf(latest), consequence));
    }
  }
}
