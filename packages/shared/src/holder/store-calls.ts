import { isLogError } from "@log/errors";
import type { Call, Hold } from "@log/log/backend";
import type { NewRecord, Producer } from "@log/segment";
import { readCalls } from "../wire/call-reader.js";
import { Disconnected } from "../wire/channel.js";
import { type Append, type Outcome, refusalOf } from "../wire/messages.js";

/** How often a group waits for room under the holder's `maxPendingBytes` before it is refused. */
const MAX_WAITS = 16;

const REFUSED_BEFORE: Outcome = {
  code: "LOG_CONFLICT",
  message:
    "The log's last holder refused this append, and ended before it could say why. It was not stored.",
};

type Writer = Omit<Hold<unknown>, "log">;

/**
 * Stores the calls of one request. Rejects only if they are malformed, or there is no answer to give.
 * @param isWanted False once the sender has gone, and may have sent later calls another way.
 */
export async function storeCalls(
  writer: Writer,
  { producer, resentSince }: Append,
  body: Buffer,
  isWanted: () => boolean,
): Promise<Outcome[]> {
  if (producer === undefined) return storeApart(writer, readCalls(body), resentSince);
  if (resentSince !== undefined && writer.mayHaveForgotten(producer.id, resentSince)) {
    return ["unsure"];
  }
  const verdict = writer.judge(producer);
  const isResent = resentSince !== undefined;
  // If a new group were taken for a repeat, it would be acknowledged and never stored.
  if (typeof verdict === "object" || (verdict !== undefined && !isResent)) return ["unknown"];
  for (let waits = 0; ; waits++) {
    // The calls are read anew each time, since the writer numbers their records in place.
    const outcomes = await storeTogether(writer, producer, readCalls(body));
    const [first] = outcomes;
    if (typeof first !== "object" || first.code !== "LOG_BUSY") return outcomes;
    // An empty call resolves when those before it have left.
    await outcomeOf(writer, emptyCall([]));
    if (!isWanted()) throw new Disconnected();
    // The first copy of a resent group may still be waiting too, so that one cannot be refused.
    if (waits >= MAX_WAITS && !isResent) return outcomes;
  }
}

/** For calls that have producers of their own, or store nothing. */
function storeApart(writer: Writer, calls: Call[], resentSince: number | undefined) {
  if (resentSince === undefined) return Promise.all(calls.map((call) => outcomeOf(writer, call)));
  const offsets = calls.map(({ producer }) => producer && writer.judge(producer));
  const lastStored = offsets.findLastIndex((one) => typeof one === "number" && one >= resentSince);
  const store = (call: Call, at: number) => {
    if (call.producer === undefined || typeof offsets[at] === "number")
      return outcomeOf(writer, call);
    if (writer.mayHaveForgotten(call.producer.id, resentSince)) return "unsure";
    // To store it now would put it after a later call of its handle.
    return at < lastStored ? REFUSED_BEFORE : outcomeOf(writer, call);
  };
  return Promise.all(calls.map(store));
}

/**
 * A group is one call of its producer, so a crash keeps all of it or none, and one repeat tells which.
 * If a condition fails, the calls that are not to blame are sent back to be made again.
 */
async function storeTogether(writer: Writer, producer: Producer, calls: Call[]) {
  const records: NewRecord[] = [];
  const keyConditions: Call["keyConditions"][number][] = [];
  for (const call of calls) {
    for (const record of call.records) records.push(record);
    for (const condition of call.keyConditions) keyConditions.push(condition);
  }
  // An empty call with the same conditions, just before the group, gets the same verdict.
  const trial = (call: Call) =>
    call.keyConditions.length > 0 ? outcomeOf(writer, emptyCall(call.keyConditions)) : undefined;
  const trials = Promise.all(calls.length > 1 && keyConditions.length > 0 ? calls.map(trial) : []);
  const expectedOffset = calls[0]?.expectedOffset;
  const [outcome, verdicts] = await Promise.all([
    outcomeOf(writer, { records, expectedOffset, producer, keyConditions }),
    trials,
  ]);
  const blamed = verdicts.map((verdict) => (typeof verdict === "object" ? verdict : "again"));
  return typeof outcome === "number" || blamed.every((one) => one === "again") ? [outcome] : blamed;
}

function emptyCall(keyConditions: Call["keyConditions"]): Call {
  return { records: [], expectedOffset: undefined, producer: undefined, keyConditions };
}

function outcomeOf(writer: Writer, call: Call): Promise<Outcome> {
  return writer.append(call).catch((error: unknown) => {
    if (hasEnded(error)) throw error;
    return refusalOf(error);
  });
}

/** Such an error says nothing of the request, which the next holder must be asked. */
export function hasEnded(error: unknown): boolean {
  return isLogError(error, "LOG_FAILED") || isLogError(error, "LOG_CLOSED");
}
