import type { LogMessage } from "../format/message.js";
import { loadPlan, nextOffsetAt } from "../format/plan.js";
import type { Stream } from "./stream.js";

/** Where a stream's log ends. */
export interface End {
  /** `undefined` if the stream has never held a log. */
  id: string | undefined;
  /** The last sequence given out, whether or not its message is still there. */
  sequence: number;
  nextOffset: number;
  isAppended: boolean;
  /** The last message that is still there. */
  last: LogMessage | undefined;
}

export interface Bounds extends End {
  firstOffset: number;
  first: LogMessage | undefined;
}

export async function fetchEnd(stream: Stream): Promise<End> {
  const { last_seq: sequence, messages } = await stream.fetchState();
  const last = messages === 0 ? undefined : await findLast(stream, sequence);
  if (last !== undefined) {
    const { id, isAppended, offset } = last;
    const deleted = Math.max(0, sequence - last.sequence);
    const nextOffset = offset + 1 + deleted;
    return { id, sequence: last.sequence + deleted, nextOffset, isAppended, last };
  }
  const plan = sequence === 0 ? undefined : (await loadPlan(stream.stateStore)).value;
  const nextOffset = plan && nextOffsetAt(plan, sequence);
  if (plan === undefined || nextOffset === undefined) {
    return { id: undefined, sequence, nextOffset: sequence, isAppended: false, last };
  }
  return { id: plan.id, sequence, nextOffset, isAppended: plan.isAppended === true, last };
}

/** The last message that is still there, of a stream whose last sequence is `sequence`. */
async function findLast(stream: Stream, sequence: number): Promise<LogMessage | undefined> {
  let last = (await stream.messageAt(sequence)) ?? (await stream.lastMessage());
  if (last !== undefined) return last;
  // Server 2.9 may find no last message when the newest have been deleted.
  last = await stream.messageFrom(1);
  for (let high = sequence; last !== undefined && last.sequence < high; ) {
    const guess = Math.ceil((last.sequence + high) / 2);
    const message = await stream.messageFrom(guess);
    if (message === undefined) high = guess - 1;
    else last = message;
  }
  return last;
}

export async function fetchBounds(stream: Stream): Promise<Bounds> {
  const end = await fetchEnd(stream);
  const found = end.last && (await stream.messageFrom(1));
  // Meanwhile the stream's limits may have dropped all that it had.
  const first = found !== undefined && found.sequence <= end.sequence ? found : undefined;
  return { ...end, first, firstOffset: first?.offset ?? end.nextOffset };
}

/**
 * Whether the stream has dropped a record at `offset` or later. In a log that is appended to, the
 * offset before the first may have gone to a marker instead, and a reader there has missed nothing.
 */
export async function isOvertaken(stream: Stream, bounds: Bounds, offset: number) {
  if (offset !== bounds.firstOffset - 1) return offset < bounds.firstOffset;
  const sequence = bounds.first === undefined ? bounds.sequence : bounds.first.sequence - 1;
  if (sequence === 0 || !(await stream.isMarkerAt(sequence))) return true;
  const { value: plan } = await loadPlan(stream.stateStore);
  // A log has no plan until its second append.
  if (plan === undefined) return bounds.id !== undefined && !bounds.isAppended;
  return !plan.isAppended || sequence < plan.sequence;
}

/**
 * The sequence from which every message has `offset` or a later one. Gaps in the offsets set
 * offsets and sequences apart, and then finding it takes a binary search.
 */
export async function seek(stream: Stream, bounds: Bounds, offset: number): Promise<number> {
  const { first, last } = bounds;
  if (first === undefined || last === undefined || offset > last.offset) return bounds.sequence + 1;
  if (offset <= first.offset) return first.sequence;
  let low = first.sequence + 1;
  let high = last.sequence;
  // The first guess is right unless there is a gap after `offset`.
  let guess = Math.max(low, last.sequence - (last.offset - offset));
  for (; low < high; guess = Math.floor((low + high) / 2)) {
    const message = await stream.messageFrom(guess);
    if (message?.offset === offset) return message.sequence;
    if (message !== undefined && message.offset < offset) low = message.sequence + 1;
    else high = guess;
  }
  // If the stream's start passed `offset` during the search, `low` is a dropped sequence.
  return low;
}
