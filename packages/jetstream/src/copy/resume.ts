import { isLogError, LogError } from "@log/errors";
import { loadPlan, type Plan, plannedAfter } from "../format/plan.js";
import { TransientError } from "../nats/errors.js";
import { type Bounds, fetchBounds } from "../stream/bounds.js";
import type { Stream } from "../stream/stream.js";
import { compare, compareLast, diverged } from "./compare.js";
import { saveEmptyLog } from "./empty-log.js";
import { Shipper } from "./shipper.js";
import type { Source } from "./source.js";

/** What a mirror knows by itself of how far it has got. */
export interface Progress {
  /** Everything below this offset was acknowledged. */
  checkedOffset: number;
  /** Whether the server has refused the record at `checkedOffset` for lack of room. */
  isRefused: boolean;
}

/**
 * Finds where the mirror of `log` must go on, or throws if it must not. The stream's end decides.
 * Records in the stream from `checkedOffset` on were never acknowledged to this log, so they are
 * compared with the local ones.
 */
export async function resume(log: Source, stream: Stream, progress: Progress) {
  // The plan is read before the bounds: if a rival saves a plan after that, ours is refused.
  const plan = await loadPlan(stream.stateStore);
  const bounds = await fetchBounds(stream);
  const shipper = new Shipper(stream, log.id, bounds.sequence, plan);
  if (bounds.id === undefined) {
    if (log.firstOffset === log.nextOffset) await saveEmptyLog(stream, log, plan.revision);
    return { shipper, nextOffset: log.firstOffset, isStreamNew: true };
  }

  if (bounds.id !== log.id) {
    throw conflict(stream, `holds the log ${bounds.id}, and this one is ${log.id}`);
  }
  if (bounds.isAppended || (plan.value?.id === log.id && plan.value.isAppended)) {
    throw conflict(stream, "has been appended to, and is no longer a copy of this log");
  }
  const nextOffset = nextToShip(stream, bounds, plan.value, progress);
  if (nextOffset > log.nextOffset) {
    throw diverged(stream, `it reaches offset ${nextOffset - 1}, which the log does not`);
  }
  if (nextOffset < log.firstOffset) {
    throw new LogError(
      "LOG_OUT_OF_RANGE",
      `Offsets ${nextOffset} to ${log.firstOffset - 1} were trimmed before they reached the stream ${stream.name}. Mirror to a new stream, and set retention.keepUnconsumed.`,
    );
  }
  await compareEnds(log, stream, bounds, progress.checkedOffset, nextOffset).catch((error) => {
    if (!isLogError(error, "LOG_OUT_OF_RANGE")) throw error;
    throw new TransientError("Old records were dropped while they were being compared.", error);
  });
  return { shipper, nextOffset, isStreamNew: false };
}

/** Compares from `from` on, and at least the last record. */
async function compareEnds(
  log: Source,
  stream: Stream,
  bounds: Bounds,
  from: number,
  to: number,
): Promise<void> {
  await compare(log, stream, bounds, { from: Math.min(from, to - 1), to });
  const endsInGap = bounds.last !== undefined && bounds.last.record === undefined;
  if (endsInGap) await compareLast(log, stream, bounds, to);
}

/**
 * Once a stream has dropped every record, only the plan says how far it got. Its last sequence may
 * then have gone to a marker, so the record planned there counts only if it was acknowledged.
 */
function nextToShip(stream: Stream, bounds: Bounds, plan: Plan | undefined, progress: Progress) {
  const { checkedOffset, isRefused } = progress;
  if (bounds.last !== undefined) return bounds.last.offset + 1;
  // Server 2.9 uses up a sequence for each message that a full account refuses.
  if (isRefused) return Math.min(checkedOffset, bounds.nextOffset);
  const [doubtful] = stream.hasMarkers && plan ? plannedAfter(plan, bounds.sequence - 1) : [];
  return doubtful !== undefined && doubtful >= checkedOffset ? doubtful : bounds.nextOffset;
}

function conflict({ name }: Stream, problem: string): LogError {
  return new LogError("LOG_CONFLICT", `The stream ${name} ${problem}. Mirror to another stream.`);
}
