import { LogError } from "@log/errors";
import { loadPlan, type Plan, plannedAfter, savePlan } from "../format/plan.js";
import type { End } from "../stream/bounds.js";
import type { Stream } from "../stream/stream.js";

/** How long to wait for the messages that a mirror has planned, before presuming it dead. */
const GRACE_MS = 1000;

/**
 * Marks the stream as the appenders', which stops any mirror at its next window, and records the
 * shift for the day when the stream's limits have dropped every message.
 */
export async function takeOver(stream: Stream, id: string, end: End): Promise<void> {
  const { value, revision } = await loadPlan(stream.stateStore);
  const plan = value?.id === id ? value : undefined;
  if (plan?.isAppended && end.isAppended) return;
  if (plan !== undefined && !plan.isAppended && plannedAfter(plan, end.sequence).length > 0) {
    await stream.link.sleep(GRACE_MS);
  }
  if (!end.isAppended && (await stream.fetchState()).last_seq !== end.sequence) {
    if (!(await stream.lastMessage())?.isAppended) throw stillMirrored(stream.name);
    return;
  }
  const runs: Plan["runs"] = [[end.nextOffset, 1]];
  await savePlan(
    stream.stateStore,
    { id, sequence: end.sequence + 1, runs, isAppended: true },
    revision,
  );
}

function stillMirrored(stream: string): LogError {
  return new LogError(
    "LOG_CONFLICT",
    `A mirror is still shipping to the stream ${stream}. Let it finish before appending there.`,
  );
}
