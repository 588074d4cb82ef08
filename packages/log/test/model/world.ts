import assert from "node:assert/strict";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Log } from "@log/log";
import { collect, INDEXES } from "../support/logs.js";
import { History } from "./history.js";

/** No wait in a world takes real time, so a call that needs more turns than these is stuck. */
const MAX_TURNS = { append: 3000, other: 100_000 };

export const SHORT_KEYS = ["", "a", "b"];

/** A log, a read-only handle that outlives its writers, and the calls that are under way. */
export class World {
  history = new History();
  /** The last position committed by each consumer. */
  positions = new Map();
  /** Names that were asked for. A close may refuse such a call after the consumer is made. */
  askedNames = new Set();
  hadRetention = false;
  followers = [];
  copies = 0;
  /** The offsets that waiting appends expect of their keys. A trim must not make them wrong. */
  expectedKeyOffsets = [];
  #endCompactions;
  #running = [];
  #errors = [];
  #closed = new WeakSet();

  /** `machine` is from machines.ts. */
  constructor(machine) {
    this.machine = machine;
    this.root = machine.root;
    this.dir = join(this.root, "log");
  }

  async open({ index, mapping, maxOpenSegments, keyIndex, ...settings }) {
    const fs = this.machine.fs(mapping);
    const onError = (error) => this.#errors.push(error);
    this.shared = { fs, index: INDEXES[index](), maxOpenSegments, keyIndex, onError };
    this.settings = settings;
    this.hadRetention ||= settings.retention !== undefined;
    const { compaction } = settings;
    this.#endCompactions =
      compaction && this.history.beginCompaction(compaction.tombstoneGraceMs === 0);
    this.log = await Log.open(this.dir, { ...settings, ...this.shared });
    this.readOnly ??= await Log.open(this.dir, { readOnly: true, ...this.shared });
  }

  /** Closes the writer under whatever is running, and checks what the next one finds. */
  async reopen(settings) {
    const { log, history } = this;
    this.#closed.add(log);
    await inTime("close", log.close());
    this.#endCompactions?.(false);
    assert.deepEqual([log.durableOffset, log.pendingBytes], [history.tailOffset, 0]);
    await this.settle();
    await this.open({ ...settings, retention: undefined, compaction: undefined });
    const { cutBytes, removedFiles, rewoundConsumers } = this.log.recovery;
    assert.deepEqual([cutBytes, removedFiles, rewoundConsumers], [0, [], []]);
    assert.deepEqual(
      [this.log.firstOffset, this.log.nextOffset],
      [log.firstOffset, log.nextOffset],
    );
    await this.checkAtRest(this.log, history.now());
    const listed = (await this.log.consumers()).map(({ name, position }) => [name, position]);
    const expected = [...listed.filter(([name]) => this.askedNames.has(name)), ...this.positions];
    assert.deepEqual(new Map(listed), new Map(expected));
    this.positions = new Map(listed);
    if (settings.retention === undefined && settings.compaction === undefined) return;
    await this.log.close();
    await this.open(settings);
  }

  async checkAtRest(log, start) {
    const found = await collect(log.records());
    assert(this.history.batchEnds.has(log.nextOffset));
    this.history.checkRun(found, log.firstOffset, log.nextOffset, start);
    this.history.checkLastValues(found, log.nextOffset);
    assert.deepEqual(
      found.map(({ offset }) => log.readSync(offset)),
      found,
    );
    for (const key of this.shared.keyIndex ? SHORT_KEYS : []) {
      const expected = found.filter((record) => record.key?.toString() === key);
      assert.deepEqual(await collect(log.records({ key })), expected);
    }
  }

  /** What an append made now may expect of `key`. `undefined` if it cannot know, or cannot ask. */
  newestOffsetOf(key) {
    const { history, settings, shared } = this;
    if (key === undefined || !shared.keyIndex) return undefined;
    const newest = history.between(0, history.tailOffset, key).at(-1);
    if (!newest || newest.offset < this.log.firstOffset || history.isGone(newest)) return null;
    const mayBeTrimmed = settings.retention !== undefined || newest.offset < history.trim.asked;
    return mayBeTrimmed || history.mayBeGone(newest) ? undefined : newest.offset;
  }

  async keepFromTrims(offsets, work) {
    const kept = offsets.filter((offset) => typeof offset === "number");
    this.expectedKeyOffsets.push(kept);
    try {
      return await work;
    } finally {
      this.expectedKeyOffsets.splice(this.expectedKeyOffsets.indexOf(kept), 1);
    }
  }

  /** What holds at every moment. */
  checkOffsets() {
    const { firstOffset, durableOffset, nextOffset } = this.log;
    const { trim, acknowledgedOffset, tailOffset, batchEnds } = this.history;
    const rising = [trim.done, firstOffset, durableOffset, nextOffset, tailOffset];
    assert.deepEqual(
      rising,
      rising.toSorted((a, b) => a - b),
    );
    assert(nextOffset >= acknowledgedOffset && batchEnds.has(nextOffset));
    assert(this.hadRetention || firstOffset <= trim.asked);
  }

  /** How far `handle` must see by now. */
  visibleTo(handle) {
    const isBuffered = handle !== this.log && this.settings.durability === "buffer";
    return isBuffered ? this.log.durableOffset : this.log.nextOffset;
  }

  /** Whether a trim may have passed `offset`. A read-only handle can learn it before the writer. */
  isTrimmed(offset) {
    return offset < Math.max(this.log.firstOffset, this.readOnly.firstOffset);
  }

  isClosed(handle) {
    return this.#closed.has(handle);
  }

  /** Lets `work` run beside later steps. It may fail only because `handle` was closed. */
  start(handle, work, list = this.#running) {
    const onError = (error) => {
      if (error.code !== "LOG_CLOSED" || !this.isClosed(handle)) this.#errors.push(error);
    };
    list.push(work.catch(onError));
  }

  async settle() {
    await Promise.all(this.#running.splice(0));
    if (this.#errors.length > 0) throw this.#errors[0];
  }

  async close() {
    await Promise.allSettled([this.log?.close(), this.readOnly?.close()]);
  }
}

/** `work`, unless it takes too many turns of the event loop. */
export async function inTime(call, work) {
  let isSettled = false;
  void Promise.allSettled([work]).then(() => {
    isSettled = true;
  });
  const maxTurns = MAX_TURNS[call] ?? MAX_TURNS.other;
  for (let turns = 0; !isSettled; turns++) {
    assert(turns < maxTurns, `${call} has not settled in ${maxTurns} turns`);
    await nextTurn();
  }
  return work;
}
