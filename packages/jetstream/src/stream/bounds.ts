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
  const last =
    messages === 0
      ? undefined
      : ((await stream.messageAt(sequence)) ?? (await stream.lastMessage()));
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

export async function fetchBounds(stream: Stream): Promise<Bounds> {
  const end = await fetchEnd(stream);
  const found = end.last && (await stream.messageFrom(1));
  // Meanwhile the stream's limits may have dropped all that it had.
  const first = found !== undefined && found.sequence <= end.sequence ? found : undefined;
  return { ...end, first, firstOffset: first?.offset ?? end.nextOffset };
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
