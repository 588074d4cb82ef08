// The steps of the model test that are about keys and producers.
import assert from "node:assert/strict";
import { pick } from "./calls.js";

/** The newest record of its key at some moment of the call. */
export async function latest(world, handle, { key }) {
  const { history } = world;
  const [start, visible] = [history.now(), world.visibleTo(handle)];
  const oldest = history.between(0, visible, key).at(-1);
  const found = await handle.latest(key);
  const candidates = history.between(oldest?.offset ?? 0, history.tailOffset, key);
  if (found !== undefined) {
    assert(candidates.includes(history.at(found.offset)), `${found.offset} is not the latest`);
    return history.checkRecord(found, start);
  }
  const mayLeaveNone = (one) =>
    world.isTrimmed(one.offset) || (one.value === undefined && history.mayBeGone(one));
  assert(oldest === undefined || candidates.some(mayLeaveNone), `"${key}" has no latest`);
}

/** Expects what was true one record ago. It must not use up the producer's sequence. */
export async function keyConflict(world, log, { key, producerId }) {
  const { history } = world;
  const offset = world.newestOffsetOf(key);
  if (offset === undefined) return;
  const expectedKeyOffset =
    offset === null ? 0 : (history.between(0, offset, key).at(-1)?.offset ?? null);
  const producer = history.nextCallOf(producerId);
  const refused = log.append("never", { key, expectedKeyOffset, producer });
  await world.keepFromTrims([offset], assert.rejects(refused, { code: "LOG_CONFLICT" }));
}

/** Repeats an earlier call, which may be waiting, trimmed or compacted away, with a false condition. */
export async function repeat({ history, settings }, log, { at }) {
  if (history.calls.length === 0) return;
  const { producer, offset, endOffset } = history.calls[pick(0, history.calls.length - 1, at)];
  const expectedOffset = history.tailOffset + 1;
  assert.equal(await log.append("never", { producer, expectedOffset }), offset);
  assert((settings.durability === "fsync" ? log.durableOffset : log.nextOffset) >= endOffset);
}

export async function skipSequence({ history }, log) {
  const { id, sequence } = history.nextCallOf("p");
  const refused = log.append("never", { producer: { id, sequence: sequence + 1 } });
  await assert.rejects(refused, { code: "LOG_CONFLICT" });
}
