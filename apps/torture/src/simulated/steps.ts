import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import {
  type CallOptions,
  type Consumer,
  type FileSystem,
  Log,
  LogError,
  type RecordInput,
} from "@log/log";
import { type AnyLog, isSame } from "../compare.js";
import {
  type Batch,
  type Model,
  makeBatch,
  needsFormat2,
  newestOffsetOf,
  nextCallOf,
  type Shape,
  tailOf,
} from "../model.js";
import { DIR, type Session, type Step } from "./session.js";

export const BACKUP_DIR = "/data/backup";
const LINKED_DIR = "/data/linked";

type Input = RecordInput<Buffer | undefined>;

/** One call of an append. `expectedOffset` makes sure that it lands where the model has it. */
export function append(shape: Shape = {}): Step {
  return async (session) => {
    const { model } = session;
    const expectedOffset = tailOf(model);
    const producer = shape.producer === undefined ? undefined : nextCallOf(model, shape.producer);
    const batch = { ...makeBatch(session.dice, expectedOffset, shape), producer };
    const checksKeys = shape.checksKeys && session.options.keyIndex;
    const inputs = batch.records.map((one) =>
      checksKeys && one.key ? { ...one, expectedKeyOffset: newestOffsetOf(model, one.key) } : one,
    );
    const mayBeFormat2 = model.mayBeFormat2 || needsFormat2(batch);
    session.expect({ batches: [...model.batches, batch], mayBeFormat2 });
    allowRetentionBySize(session);
    try {
      const offset = await send(session.log, inputs, { expectedOffset, producer });
      assert.equal(offset, batch.records[0]?.offset, "An append resolved to another offset.");
    } catch (error) {
      // After LOG_FAILED it may be there or not. After the others there must be no trace of it.
      if (session.excuses(error, ["LOG_FAILED"])) return;
      if (!session.excuses(error, ["LOG_IO", "LOG_CONFLICT"])) throw error;
      return session.expect({ batches: session.model.batches.filter((one) => one !== batch) });
    }
    promiseAcknowledged(session, batch);
  };
}

export function promiseAcknowledged(session: Session, { endOffset }: Batch): void {
  const { durability } = session.options;
  if (durability === "flush") session.promise("flushedOffset", endOffset);
  if (durability === "fsync") session.promise("durableOffset", endOffset);
}

/** Starts the steps at once. */
export function together(...steps: Step[]): Step {
  return (session) => Promise.all(steps.map((step) => step(session)));
}

/** Starts the steps a few turns of the event loop apart, so that they meet syncs and rolls. */
export function staggered(...steps: Step[]): Step {
  return together(
    ...steps.map((step, at) => async (session: Session) => {
      for (let turns = 3 * at + session.dice.below(3); turns > 0; turns--) await setImmediate();
      await step(session);
    }),
  );
}

export const flush: Step = (session) => {
  const { nextOffset } = session.log;
  const flushed = session.log.flush().then(() => session.promise("flushedOffset", nextOffset));
  return session.attempt(flushed);
};

export const sync: Step = (session) => {
  const { nextOffset } = session.log;
  const synced = session.log.sync().then(() => session.promise("durableOffset", nextOffset));
  return session.attempt(synced);
};

export const reopen: Step = async (session) => {
  await session.close();
  await session.open();
};

/** Makes a copy with hard links while the log is closed. `steps` must leave that copy as it is. */
export function besideLinkedCopy(...steps: Step[]): Step {
  return async (session) => {
    const { disk } = session.plan;
    await session.close();
    disk.copyWithLinks(DIR, LINKED_DIR);
    // Reading from a clone shows the session no operation.
    const before = contentsOf(disk.clone().fs, LINKED_DIR);
    for (const step of [
      () => session.open(),
      ...steps,
      () => session.close(),
      () => session.open(),
    ]) {
      // After a fault the session heals the log, and stops.
      if (!session.plan.outage?.hasBegun) await step(session);
    }
    assert.deepEqual(
      contentsOf(disk.clone().fs, LINKED_DIR),
      before,
      "A hard-linked copy has changed.",
    );
  };
}

/** Takes `steps` under a clock that is `ms` behind, and lets retention run once it is right again. */
export function underSlowClock(ms: number, ...steps: Step[]): Step {
  return async (session) => {
    const { clock, outage } = session.plan;
    session.hasSetClockBack = true;
    clock.setSystemTime(clock.now - ms);
    for (const step of steps) if (!outage?.hasBegun) await step(session);
    await session.quiet();
    clock.setSystemTime(clock.now + ms);
    clock.tick(1000);
    await session.quiet();
  };
}

/** Closes while `steps`, which must make their calls at once, are under way. */
export function closeDuring(...steps: Step[]): Step {
  return async (session) => {
    await together(...steps, () => session.close())(session);
    await session.open();
  };
}

/** Lets the timers of the background sync and of retention fire, and does not wait for their work. */
export function tick(ms: number): Step {
  return async (session) => void session.plan.clock.tick(ms);
}

/** Lets the background syncs go on until the log is at rest. */
export const rest: Step = async (session) => {
  for (let round = 0; round < 3; round++) {
    session.plan.clock.tick(1000);
    await session.quiet();
  }
};

/** Lets the repacking of one segment begin, and with `steps` under way waits for its end. */
export function repack(...steps: Step[]): Step {
  return async (session) => {
    await staggered(tick(1), ...steps)(session);
    await session.quiet();
  };
}

/** Lets all that has been appended grow older than `maxAgeMs`. */
export const expire: Step = async (session) => {
  const { clock, options } = session.plan;
  await session.quiet();
  session.promise("maxFirstOffset", tailOf(session.model));
  clock.setSystemTime(clock.now + (options.retention?.maxAgeMs ?? 0));
  clock.tick(1000);
  await session.quiet();
};

/** Trims the oldest `share` of the records. */
export function trim(share: number): Step {
  return (session) => {
    const offset = offsetAt(session.log, share);
    session.promise("maxFirstOffset", offset);
    const trimmed = session.log.truncateBefore(offset);
    return session.attempt(trimmed.then(() => session.promise("minFirstOffset", offset)));
  };
}

export function compact(removable: Exclude<Model["removable"], "nothing">): Step {
  return (session) => {
    const { nextOffset } = session.log;
    if (session.model.removable !== "tombstones too") session.expect({ removable });
    const tombstoneGraceMs = removable === "superseded" ? 2 ** 40 : 0;
    const compacted = session.log.compact({ tombstoneGraceMs, memoryBytes: 1024 });
    return session.attempt(compacted.then(() => session.promise("compactedOffset", nextOffset)));
  };
}

/** Opens a consumer, on the writer's handle or on one of its own, and commits up to each share. */
export function consume(name: string, shares: number[], { readOnly = false } = {}): Step {
  const commitOn = async (session: Session, log: AnyLog) => {
    const allowed = session.model.consumers[name] ?? [undefined];
    if (allowed.includes(undefined)) allowPosition(session, name, log.firstOffset);
    const consumer = await log.consumer(name);
    try {
      assert.ok(session.model.consumers[name]?.includes(consumer.position), `${name} has moved.`);
      requirePosition(session, name, consumer.position);
      for (const share of shares) await commit(session, consumer, offsetAt(log, share));
    } finally {
      await consumer.close();
    }
  };
  return async (session) => {
    if (!readOnly) return session.attempt(commitOn(session, session.log));
    const log: AnyLog | undefined = await session.attempt(
      Log.open(DIR, { fs: session.plan.disk.fs, readOnly }),
    );
    if (log !== undefined) await session.attempt(commitOn(session, log)).finally(() => log.close());
  };
}

/**
 * Runs a consumer that exists to the end of a log without gaps. Its records finish out of order, and
 * no crash may find it past one that has not.
 */
export function runToEnd(name: string): Step {
  const runOn = async (session: Session) => {
    const consumer = await session.log.consumer(name);
    const handled = new Set<number>();
    const from = consumer.position;
    let reached = from;
    const handle = async ({ offset }: { offset: number }) => {
      // Long enough for a commit that came too early to reach the disk.
      if (offset === from) await session.quiet();
      for (handled.add(offset); handled.has(reached); ) reached++;
      allowPosition(session, name, reached);
    };
    try {
      await consumer.run(handle, { concurrency: 2, follow: false });
      requirePosition(session, name, session.log.nextOffset);
    } finally {
      await consumer.close();
    }
  };
  return (session) => session.attempt(runOn(session));
}

export function deleteConsumer(name: string): Step {
  return (session) => {
    allowPosition(session, name, undefined);
    const deleted = session.log.deleteConsumer(name);
    return session.attempt(deleted.then(() => requirePosition(session, name, undefined)));
  };
}

/** While it is under way, the copy is held against the log as it is at each moment. */
export const backup: Step = async (session) => {
  const { nextOffset } = session.log;
  const { minFirstOffset, compactedOffset, consumers } = session.model;
  const ends = { flushedOffset: nextOffset, durableOffset: nextOffset };
  const fixed = { ...ends, minFirstOffset, compactedOffset, consumers };
  session.backup = { isFinished: false, fixed };
  if ((await session.attempt(session.log.backup(BACKUP_DIR))) === undefined) return;
  session.backup = { isFinished: true, fixed: { ...session.model, ...fixed } };
};

/** Follows until the log closes or fails. What it is given with `durable` must never be lost. */
export const follow: Step = async (session) => startFollowing(session);

export const followKey: Step = async (session) => startFollowing(session, "key 0");

function startFollowing(session: Session, key?: string): void {
  const following = (async () => {
    for await (const found of session.log.records({ key, follow: true, durable: true })) {
      assert.ok(key === undefined || `${found.key}` === key, "A follower met another key.");
      const isKnown = ({ records }: Batch) => records.some((record) => isSame(found, record));
      assert.ok(session.model.batches.some(isKnown), `A follower met a wrong ${found.offset}.`);
      session.promise("durableOffset", found.offset + 1);
    }
  })();
  const settled = session.attempt(following).catch((error: unknown) => {
    // A trim may overtake it.
    if (!(error instanceof LogError && error.code === "LOG_OUT_OF_RANGE")) throw error;
  });
  // The session awaits it at close, and hears of a failure then.
  settled.catch(() => {});
  session.background.push(settled);
}

function contentsOf(fs: FileSystem, dir: string): unknown[] {
  return fs
    .list(dir)
    .sort()
    .map((name) => {
      const path = `${dir}/${name}`;
      if (fs.stat(path)?.kind === "directory") return contentsOf(fs, path);
      const file = fs.open(path, "read");
      const bytes = Buffer.alloc(file.size());
      file.read(bytes, 0, bytes.length, 0);
      return [name, bytes];
    });
}

function send(log: AnyLog, inputs: Input[], terms: CallOptions): Promise<number> {
  const { offset, value, ...options } = inputs[0] as Input;
  if (inputs.length > 1 || offset !== terms.expectedOffset) return log.appendRecords(inputs, terms);
  return log.append(value, { ...options, ...terms });
}

/** Retention may take a segment only while more than the limit is left, counting generously. */
function allowRetentionBySize(session: Session): void {
  const { retention, segmentBytes = 0 } = session.plan.options;
  if (retention?.maxBytes === undefined) return;
  let keptBytes = segmentBytes;
  for (const { records, endOffset } of session.model.batches.toReversed()) {
    if (keptBytes > retention.maxBytes) {
      session.promise("maxFirstOffset", endOffset);
      return;
    }
    keptBytes += records.reduce((sum, { value }) => sum + (value?.length ?? 0) + 50, 200);
  }
}

function offsetAt({ firstOffset, nextOffset }: AnyLog, share: number): number {
  return firstOffset + Math.floor(share * (nextOffset - firstOffset));
}

async function commit(session: Session, consumer: Consumer<Buffer | undefined>, position: number) {
  allowPosition(session, consumer.name, position);
  await consumer.commit(position);
  requirePosition(session, consumer.name, position);
}

function allowPosition(session: Session, name: string, position: number | undefined): void {
  const { consumers } = session.model;
  const allowed = [...(consumers[name] ?? [undefined]), position];
  session.expect({ consumers: { ...consumers, [name]: allowed } });
}

function requirePosition(session: Session, name: string, position: number | undefined): void {
  session.expect({ consumers: { ...session.model.consumers, [name]: [position] } });
}
