// An empty log has no message to carry its id and its offset, so its mirror notes them beside the plan.
import { loadPlan } from "../format/plan.js";
import type { Stream } from "../stream/stream.js";
import type { Source } from "./source.js";

const KEY = "empty";

interface EmptyLog {
  id: string;
  /** Both the first offset and the next. */
  offset: number;
  /** Shipping replaces the plan, and so voids the note even if the stream is later made anew. */
  planRevision: number;
}

/** For a stream that has never held a log. */
export async function saveEmptyLog(stream: Stream, log: Source, planRevision: number) {
  const note: EmptyLog = { id: log.id, offset: log.firstOffset, planRevision };
  const { value, revision } = await stream.stateStore.load(KEY, isEmptyLog);
  if (JSON.stringify(value) === JSON.stringify(note)) return;
  await stream.stateStore.save(KEY, note, revision);
}

/** The empty log that was last mirrored to the stream, unless anything has been shipped since. */
export async function loadEmptyLog({ stateStore }: Stream): Promise<EmptyLog | undefined> {
  const { value } = await stateStore.load(KEY, isEmptyLog);
  if (value === undefined) return undefined;
  return value.planRevision === (await loadPlan(stateStore)).revision ? value : undefined;
}

function isEmptyLog({ id, offset, planRevision }: Partial<EmptyLog>): boolean {
  const isCount = (value = -1) => Number.isSafeInteger(value) && value >= 0;
  return typeof id === "string" && isCount(offset) && isCount(planRevision);
}
