// What a step of the model test can do. Each makes its call at once, and checks the outcome.
import assert from "node:assert/strict";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log } from "@log/log";

/** The value of the record that ends every follower. */
export const LAST_VALUE_BYTES = 77;
/** The same for the followers of its key. */
export const LAST_OF_KEY_BYTES = 78;

/** More than all the appends of a run hold. */
export const MAX_PENDING_BYTES = 2 << 20;
const TOO_MUCH = Buffer.alloc(MAX_PENDING_BYTES);

/** One of the offsets from `from` to `to`, by a number from 0 to 100. */
export const pick = (from, to, percent) => from + Math.floor(((to - from) * percent) / 100);

/** The code of a `LogError` that the caller will judge, unless that is `LOG_CLOSED`. */
function codeOf(error) {
  if (error.name !== "LogError" || error.code === "LOG_CLOSED") throw error;
  return error.code;
}

export async function append(world, log, { shapes, checksOffset, checksKeys, producerId }) {
  const { history, settings } = world;
  const expectedOffset = checksOffset ? history.tailOffset : undefined;
  const expected = shapes.map(({ key }) => (checksKeys ? world.newestOffsetOf(key) : undefined));
  const producer = history.nextCallOf(producerId);
  const inputs = history
    .add(shapes, producer)
    .map((input, at) => ({ ...input, expectedKeyOffset: expected[at] }));
  const [{ offset, value, ...options }] = inputs;
  const { tailOffset } = history;
  const appended =
    inputs.length === 1 && shapes[0].gap === 0
      ? log.append(value, { ...options, expectedOffset, producer })
      : log.appendRecords(inputs, { expectedOffset, producer });
  assert.equal(await world.keepFromTrims(expected, appended).catch((error) => error), offset);
  history.acknowledgedOffset = Math.max(history.acknowledgedOffset, tailOffset);
  assert((settings.durability === "fsync" ? log.durableOffset : log.nextOffset) >= tailOffset);
}

/** Gives each record a block of its own, which with compression leaves segments to be repacked. */
export async function trickle(world, log, { shapes }) {
  for (const shape of shapes) {
    if (world.isClosed(log)) return;
    await Promise.all([append(world, log, { shapes: [{ ...shape, sizeBytes: 60 }] }), log.flush()]);
  }
}

export async function conflict({ history }, log) {
  const expectedOffset = history.tailOffset + 1;
  await assert.rejects(log.append("never", { expectedOffset }), { code: "LOG_CONFLICT" });
}

export async function overload(_world, log) {
  const { pendingBytes } = log;
  if (pendingBytes === 0) return;
  const refused = log.append(TOO_MUCH);
  assert.equal(log.pendingBytes, pendingBytes);
  await assert.rejects(refused, { code: "LOG_BUSY" });
}

/** Gives every file a second name, as `cp -al` would. */
export async function link(world) {
  world.machine.copyWithLinks(world.dir, join(world.root, `links ${world.copies++}`));
}

export async function flush({ history, readOnly }, log) {
  const { tailOffset } = history;
  await log.flush();
  await nextTurn();
  assert(readOnly.nextOffset >= tailOffset && history.batchEnds.has(readOnly.nextOffset));
}

export async function sync({ history }, log) {
  const { tailOffset } = history;
  await log.sync();
  assert(log.durableOffset >= tailOffset);
}

export async function trim({ history, expectedKeyOffsets }, log, { at }) {
  const offset = Math.min(pick(log.firstOffset, log.nextOffset, at), ...expectedKeyOffsets.flat());
  history.trim.asked = Math.max(history.trim.asked, offset);
  await log.truncateBefore(offset);
  history.trim.done = Math.max(history.trim.done, offset);
}

export async function compact({ history }, log, { dropsTombstones, abortsAt }) {
  const end = history.beginCompaction(dropsTombstones);
  const controller = new AbortController();
  const options = {
    memoryBytes: 1024,
    tombstoneGraceMs: dropsTombstones ? 0 : undefined,
    signal: controller.signal,
    onProgress: ({ fraction }) => fraction * 100 > abortsAt && controller.abort(),
  };
  try {
    await log.compact(options);
    end(true);
  } catch (error) {
    end(false);
    if (error !== controller.signal.reason) throw error;
  }
}

export async function read(world, handle, { at }) {
  const { history } = world;
  const [start, visible, trimmed] = [history.now(), world.visibleTo(handle), history.trim.done];
  const offset = history.records[pick(0, history.records.length, at)]?.offset ?? history.tailOffset;
  const found = await handle.read(offset).catch(codeOf);
  if (found === "LOG_OUT_OF_RANGE") return assert(offset >= visible || world.isTrimmed(offset));
  assert(offset >= trimmed);
  if (found === "LOG_COMPACTED")
    return assert(!history.at(offset) || history.mayBeGone(history.at(offset)));
  assert.equal(found.offset, offset);
  history.checkRecord(found, start);
}

/** Gathers records, slowly, up to one that `isLast`. A trim that overtakes it is an outcome too. */
async function gather(iterator, isLast = (_record) => false) {
  const found = [];
  try {
    for await (const item of iterator) {
      found.push(...[item].flat());
      if (isLast(found.at(-1))) break;
      if (found.length % 3 === 0) await nextTurn();
    }
    return { found, isOvertaken: false };
  } catch (error) {
    if (error.code !== "LOG_OUT_OF_RANGE") throw error;
    return { found, isOvertaken: true };
  }
}

export async function scan(world, handle, { at, until, reverse, method, key, limit }) {
  const { history } = world;
  const [start, visible] = [history.now(), world.visibleTo(handle)];
  const from = pick(world.log.firstOffset, visible, at);
  const to = pick(from, visible, until);
  const { found, isOvertaken } = await gather(handle[method]({ from, to, reverse, key, limit }));
  const lastOffset = found.at(-1)?.offset;
  if (reverse) found.reverse();
  assert(found.length <= (limit ?? Infinity));
  if (!isOvertaken && found.length !== limit) return history.checkRun(found, from, to, start, key);
  assert(!isOvertaken || world.isTrimmed(reverse ? from : (lastOffset ?? from - 1) + 1));
  if (reverse) history.checkRun(found, lastOffset ?? to, to, start, key);
  else history.checkRun(found, from, (lastOffset ?? from - 1) + 1, start, key);
}

/** `log.scan`, with a callback that now and then lets other calls in. */
export async function borrow(world, handle, { at, until }) {
  const { history } = world;
  const [start, visible] = [history.now(), world.visibleTo(handle)];
  const from = pick(world.log.firstOffset, visible, at);
  const to = pick(from, visible, until);
  const found = [];
  const keep = (cursor) => (found.push(cursor.record()) % 3 === 0 ? nextTurn() : undefined);
  const code = await handle.scan(keep, { from, to }).catch(codeOf);
  const reached = code === undefined ? to : (found.at(-1)?.offset ?? from - 1) + 1;
  assert(code === undefined || (code === "LOG_OUT_OF_RANGE" && world.isTrimmed(reached)));
  history.checkRun(found, from, reached, start);
}

export async function follow(world, handle, { at, method, durable, key, limit }) {
  const { history } = world;
  const start = history.now();
  const from = pick(world.log.firstOffset, history.tailOffset, at);
  const isLast = ({ offset, value }) => {
    assert(!durable || offset < handle.durableOffset);
    return value?.length === (key === undefined ? LAST_VALUE_BYTES : LAST_OF_KEY_BYTES);
  };
  const iterator = handle[method]({ from, follow: true, durable, key, limit });
  const { found, isOvertaken } = await gather(iterator, isLast);
  const reached = (found.at(-1)?.offset ?? from - 1) + 1;
  history.checkRun(found, from, reached, start, key);
  assert(found.length <= (limit ?? Infinity));
  if (isOvertaken) return assert(world.isTrimmed(reached));
  assert(world.isClosed(handle) || found.length === limit || isLast(found.at(-1)));
}

export async function offsetAt(world, handle, { timestamp }) {
  const { history } = world;
  const [visible, trimmed] = [world.visibleTo(handle), history.trim.done];
  const found = await handle.offsetAt(timestamp);
  const isMatch = history.at(found)?.timestamp >= timestamp;
  assert(found >= trimmed && (isMatch || (found >= visible && history.batchEnds.has(found))));
  const missed = history
    .between(0, Math.min(found, visible))
    .filter(
      (one) =>
        one.timestamp >= timestamp && !world.isTrimmed(one.offset) && !history.mayBeGone(one),
    );
  assert.deepEqual(missed, []);
}

export async function consume(world, handle, { name, until }) {
  const { history, positions } = world;
  world.askedNames.add(name);
  const consumer = await handle.consumer(name).catch(codeOf);
  if (consumer === "LOG_LOCKED") return;
  try {
    if (positions.has(name)) assert.equal(consumer.position, positions.get(name));
    positions.set(name, consumer.position);
    const [start, from] = [history.now(), consumer.position];
    const to = Math.max(from, pick(from, world.visibleTo(handle), until));
    const { found, isOvertaken } = await gather(consumer.records({ to }));
    const reached = isOvertaken ? (found.at(-1)?.offset ?? from - 1) + 1 : to;
    history.checkRun(found, from, reached, start);
    assert(!isOvertaken || world.isTrimmed(reached));
    const next = isOvertaken ? handle.firstOffset : to;
    await consumer.commit(next);
    positions.set(name, next);
    // Either handle may have done the sync, unknown to the other.
    assert(Math.max(world.log.durableOffset, world.readOnly.durableOffset) >= next);
  } finally {
    await consumer.close();
  }
}

/** Runs a consumer to the end, unless its `count`th record fails or aborts the signal first. */
export async function run(world, handle, { name, concurrency, count, ending }) {
  const { history, positions } = world;
  world.askedNames.add(name);
  await using consumer = await handle.consumer(name).catch((error) => {
    assert.equal(codeOf(error), "LOG_LOCKED");
  });
  if (consumer === undefined) return;
  if (positions.has(name)) assert.equal(consumer.position, positions.get(name));
  // A close commits, and frees the name, before this call hears of it.
  positions.delete(name);
  const [start, from, visible] = [history.now(), consumer.position, world.visibleTo(handle)];
  const [stop, handled, lastOfKey] = [new AbortController(), [], new Map()];
  let begun = 0;
  const handler = async (record) => {
    const isLast = ++begun === count;
    for (let turns = record.offset % 3; turns > 0; turns--) await nextTurn();
    if (isLast && ending === "failure") throw record.offset;
    if (isLast) stop.abort();
    assert(!(lastOfKey.get(`${record.key}`) > record.offset));
    if (record.key !== undefined) lastOfKey.set(`${record.key}`, record.offset);
    handled.push(record);
  };
  const options = { concurrency, retries: 0, follow: false, signal: stop.signal };
  const outcome = await consumer.run(handler, options).catch((error) => error);
  const { position } = consumer;
  const passed = handled.filter(({ offset }) => offset < position);
  history.checkRun(
    passed.sort((a, b) => a.offset - b.offset),
    from,
    position,
    start,
  );
  if (world.isClosed(handle) && typeof outcome !== "object") return;
  if (outcome === undefined) assert(stop.signal.aborted || position >= visible);
  else if (typeof outcome === "number") assert.equal(position, outcome);
  else assert(codeOf(outcome) === "LOG_OUT_OF_RANGE" && world.isTrimmed(position));
  if (!world.isClosed(handle)) positions.set(name, position);
}

export async function backup(world, handle) {
  const [start, visible] = [world.history.now(), world.visibleTo(handle)];
  const target = join(world.root, `copy ${world.copies++}`);
  const { firstOffset, nextOffset } = await handle.backup(target);
  await using copy = await Log.open(target, world.shared);
  assert.deepEqual([copy.firstOffset, copy.nextOffset], [firstOffset, nextOffset]);
  assert(nextOffset >= visible && world.isTrimmed(firstOffset - 1));
  assert.deepEqual([copy.recovery.removedFiles, copy.recovery.rewoundConsumers], [[], []]);
  await world.checkAtRest(copy, start);
}
