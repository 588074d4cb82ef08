// When records were written, by a clock that is sometimes wrong. A time is known to be too early if
// it lies before one that the log has from an earlier write, or before any clock can have been right.
// Once the clock has passed that, it is taken to be right again, and the record to be new.
import { LogError } from "@log/errors";
import type { Summary } from "@log/segment";
import { describeSegment, type SealedSegment } from "../directory/manifest.js";
import type { Writer } from "../write/writer.js";

/** No log is this old. Such a time is from a clock that was not set. */
const EARLIEST_MS = Date.UTC(2020, 0, 1);
/** Times that are out of order by no more than this are taken as they are. */
const SLACK_MS = 1000;
/** A time this far ahead is worth a report under any limit. */
const MAX_QUIET_LEAD_MS = 60 * 60 * 1000;

type Times = Pick<Summary, "firstWrittenAt" | "lastWrittenAt">;

/** The time that a segment's age counts from. */
export function writtenAtOf({ firstWrittenAt, lastWrittenAt }: Times): number {
  return Math.max(firstWrittenAt, lastWrittenAt);
}

/** The time that a tombstone's age counts from, in a segment that has been redated if need be. */
export function deletedAtOf(deletedAt: number, segment: Times, nowMs: number): number {
  return rightAgainAt(deletedAt, segment.firstWrittenAt) <= nowMs
    ? segment.lastWrittenAt
    : deletedAt;
}

export function latestOf(segments: readonly Times[]): number {
  return segments.reduce((ms, one) => Math.max(ms, writtenAtOf(one)), Number.NEGATIVE_INFINITY);
}

/** Whether a segment has a time from before `latestMs`, though it was written after that. */
export function isBehind(segment: Times & Pick<Summary, "recordCount">, latestMs: number): boolean {
  const earliestMs = Math.min(segment.firstWrittenAt, segment.lastWrittenAt);
  return segment.recordCount > 0 && earliestMs < latestMs - SLACK_MS;
}

/** The times for one segment in the place of `segments`, which still show any step back. */
export function mergedTimesOf(segments: readonly SealedSegment[], kept: readonly Times[]): Times {
  let [latestMs, isOutOfOrder] = [Number.NEGATIVE_INFINITY, false];
  for (const segment of segments) {
    isOutOfOrder ||= isBehind(segment, Math.max(latestMs, segment.firstWrittenAt));
    latestMs = Math.max(latestMs, writtenAtOf(segment));
  }
  const earliestMs = kept.reduce(
    (ms, one) => Math.min(ms, one.firstWrittenAt, one.lastWrittenAt),
    latestMs,
  );
  // While the clock is behind, the merged segment has yet to be redated, whatever its order.
  return isOutOfOrder || latestMs > Date.now() + SLACK_MS
    ? { firstWrittenAt: latestMs, lastWrittenAt: earliestMs }
    : { firstWrittenAt: earliestMs, lastWrittenAt: latestMs };
}

/** Whether `timeMs` is so far ahead that it makes a difference to a limit of `limitMs`. */
export function isFarAhead(timeMs: number, nowMs: number, limitMs: number): boolean {
  return timeMs - nowMs > Math.max(SLACK_MS, Math.min(limitMs, MAX_QUIET_LEAD_MS));
}

export function aheadOfClock(what: string, timeMs: number, consequence: string): LogError {
  const date = new Date(timeMs);
  const time = Number.isNaN(date.getTime()) ? timeMs : date.toISOString();
  return new LogError(
    "LOG_CONFLICT",
    `${what} written at ${time}, which is ahead of the clock: that is wrong now, or was then. ${consequence}`,
  );
}

/** Gives the segments that were written under a wrong clock a time that is not too early. */
export class Redating {
  readonly #writer: Writer;
  /** Worked out only when the list changes. */
  #survey: { sealed: readonly SealedSegment[]; dueAt: number; latest?: SealedSegment } | undefined;

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** The sealed segment with the latest time. */
  get latest(): SealedSegment | undefined {
    return this.#surveyed().latest;
  }

  isDue(nowMs: number): boolean {
    const { dueAt, latest } = this.#surveyed();
    const { manifest, active } = this.#writer.catalog;
    const { recordCount, firstWrittenAt, lastWrittenAt } = describeSegment(manifest.active, active);
    const knownMs = Math.max(firstWrittenAt, latest ? writtenAtOf(latest) : firstWrittenAt);
    return dueAt <= nowMs || (recordCount > 0 && rightAgainAt(lastWrittenAt, knownMs) <= nowMs);
  }

  /** Only in its turn among the writer's `rewrites`. */
  async run(): Promise<void> {
    await this.#writer.seal();
    const nowMs = Date.now();
    await this.#writer.updates.apply(({ sealed }) => {
      let latestMs = Number.NEGATIVE_INFINITY;
      const redated = sealed.map((segment) => {
        const result = redate(segment, latestMs, nowMs);
        latestMs = Math.max(latestMs, writtenAtOf(result));
        return result;
      });
      return redated.some((one, at) => one !== sealed[at]) ? { sealed: redated } : undefined;
    });
  }

  #surveyed() {
    const { sealed } = this.#writer.catalog.manifest;
    if (this.#survey?.sealed === sealed) return this.#survey;
    let dueAt = Number.POSITIVE_INFINITY;
    let latest: SealedSegment | undefined;
    for (const segment of sealed) {
      const latestMs = latest ? writtenAtOf(latest) : Number.NEGATIVE_INFINITY;
      dueAt = Math.min(dueAt, ...dueTimesOf(segment, latestMs));
      if (writtenAtOf(segment) >= latestMs) latest = segment;
    }
    this.#survey = { sealed, dueAt, latest };
    return this.#survey;
  }
}

/** From when on the clock shows that `timeMs`, which came after `knownMs`, was wrong. */
function rightAgainAt(timeMs: number, knownMs: number): number {
  const ifSetBack = timeMs < knownMs - SLACK_MS ? knownMs : Number.POSITIVE_INFINITY;
  return timeMs < EARLIEST_MS ? Math.min(EARLIEST_MS, ifSetBack) : ifSetBack;
}

/** The same for a segment's first and last time. */
function dueTimesOf(segment: SealedSegment, latestMs: number): [number, number] {
  const { recordCount, firstWrittenAt, lastWrittenAt } = segment;
  if (recordCount === 0) return [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  return [
    rightAgainAt(firstWrittenAt, latestMs),
    rightAgainAt(lastWrittenAt, Math.max(latestMs, firstWrittenAt)),
  ];
}

function redate(segment: SealedSegment, latestMs: number, nowMs: number): SealedSegment {
  const [firstDueAt, lastDueAt] = dueTimesOf(segment, latestMs);
  if (firstDueAt > nowMs && lastDueAt > nowMs) return segment;
  const lastWrittenAt = lastDueAt <= nowMs ? nowMs : segment.lastWrittenAt;
  const firstWrittenAt =
    firstDueAt <= nowMs
      ? Math.min(lastWrittenAt, Math.max(latestMs, firstDueAt))
      : segment.firstWrittenAt;
  return { ...segment, firstWrittenAt, lastWrittenAt };
}
