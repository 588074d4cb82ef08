import { setImmediate as nextTurn } from "node:timers/promises";
import zlib from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BINDINGS, DURABILITIES, INDEXES, SEED, tempDir } from "../support/logs.js";
import * as calls from "./calls.js";
import * as keyCalls from "./key-calls.js";
import { realFiles, simulatedWindows } from "./machines.js";
import { inTime, SHORT_KEYS, World } from "./world.js";

/** Raise it, and vary SEED, to explore. */
const RUNS = Number(process.env.MODEL_RUNS ?? 20);

const CALLS = { ...calls, ...keyCalls };

const { constant, constantFrom, boolean, record } = fc;
const rarely = (rare, usual) =>
  fc.oneof({ weight: 1, arbitrary: rare }, { weight: 5, arbitrary: usual });
const percent = fc.oneof(constantFrom(0, 100), fc.nat(100));
const timestamp = fc.integer({ min: -20, max: 20 });
const method = constantFrom("records", "batches");
const shortKey = constantFrom(...SHORT_KEYS);
const producerId = constantFrom(undefined, undefined, "p", "q");
const filter = {
  key: fc.oneof(constant(undefined), shortKey),
  limit: rarely(constantFrom(0, 1, 3), constant(undefined)),
};

const settings = record({
  durability: constantFrom(...DURABILITIES),
  index: constantFrom(...Object.keys(INDEXES)),
  mapping: constantFrom(...BINDINGS),
  compression: constantFrom(undefined, "deflate", "zstdCompressSync" in zlib ? "zstd" : undefined),
  segmentBytes: constantFrom(1024, 4096, 65_536),
  writes: constantFrom("plain", "mapped"),
  bufferBytes: constantFrom(0, 512, undefined),
  maxPendingBytes: constant(calls.MAX_PENDING_BYTES),
  maxOpenSegments: constantFrom(1, 2, undefined),
  syncIntervalMs: constantFrom(0, 3, 1000),
  retention: rarely(
    record({ maxBytes: constantFrom(1, 5000), keepUnconsumed: boolean() }),
    constant(undefined),
  ),
  keyIndex: constantFrom(true, true, false),
  compaction: rarely(
    record({ dirtyRatio: constantFrom(0.1, 0.5), tombstoneGraceMs: constantFrom(0, undefined) }),
    constant(undefined),
  ),
});

const shape = record({
  // A table of 1024 bytes holds ten of the long keys, so that compactions take several passes.
  key: fc.oneof(
    constantFrom(undefined, ...SHORT_KEYS),
    fc.nat(20).map((n) => `${n}`.padEnd(64, "k")),
  ),
  sizeBytes: constantFrom(0, 10, 100, 300, 1500),
  gap: rarely(constantFrom(1, 50, 2 ** 33), constant(0)),
  isTombstone: rarely(constant(true), constant(false)),
  headerName: rarely(constantFrom("type", "__proto__", "\ud800\n"), constant(undefined)),
  timestamp,
});

/** A call, and how long to wait before the next: some turns of the event loop, or for all calls. */
function step(weight, call, fields = {}) {
  const wait = constantFrom(0, 0, 0, 1, 3, 10, 30, "settle");
  return { weight, arbitrary: record({ call: constant(call), ...fields, wait }) };
}

const onEither = { isReadOnly: boolean() };
const steps = fc.oneof(
  step(18, "append", {
    shapes: fc.array(shape, { minLength: 1, maxLength: 8 }),
    checksOffset: boolean(),
    checksKeys: boolean(),
    producerId,
  }),
  step(2, "trickle", { shapes: fc.array(shape, { minLength: 8, maxLength: 12 }) }),
  step(2, "keyConflict", { key: shortKey, producerId }),
  step(2, "repeat", { at: percent }),
  step(1, "skipSequence"),
  step(3, "latest", { ...onEither, key: shortKey }),
  step(1, "conflict"),
  step(2, "overload"),
  step(1, "link"),
  step(1, "flush"),
  step(1, "sync"),
  step(2, "trim", { at: percent }),
  step(3, "compact", { dropsTombstones: boolean(), abortsAt: rarely(percent, constant(100)) }),
  step(2, "read", { ...onEither, at: percent }),
  step(5, "scan", {
    ...onEither,
    ...filter,
    at: percent,
    until: percent,
    reverse: boolean(),
    method,
  }),
  step(2, "borrow", { ...onEither, at: percent, until: percent }),
  step(3, "follow", { ...onEither, ...filter, at: percent, method, durable: boolean() }),
  step(1, "offsetAt", { ...onEither, timestamp }),
  step(2, "consume", { ...onEither, name: constantFrom("x", "y"), until: percent }),
  step(2, "run", {
    ...onEither,
    name: constantFrom("x", "y"),
    concurrency: constantFrom(1, 3),
    count: constantFrom(1, 4, 1000),
    ending: constantFrom("failure", "signal"),
  }),
  step(1, "backup", onEither),
  step(2, "reopen", { settings }),
);

async function take(world, { call, wait, ...fields }) {
  if (call === "reopen") return world.reopen(fields.settings);
  const handle = fields.isReadOnly ? world.readOnly : world.log;
  const work = CALLS[call](world, handle, fields);
  if (call === "follow") world.start(handle, work, world.followers);
  else world.start(handle, inTime(call, work));
  if (wait === "settle") await world.settle();
  for (let turn = 0; turn < wait; turn++) {
    await nextTurn();
    world.checkOffsets();
  }
}

async function finish(world) {
  await world.settle();
  const shapes = [
    ...SHORT_KEYS.map((key) => ({ key, sizeBytes: calls.LAST_OF_KEY_BYTES })),
    { sizeBytes: calls.LAST_VALUE_BYTES },
  ].map((last) => ({ ...last, gap: 0, timestamp: 0 }));
  await calls.append(world, world.log, { shapes });
  await world.log.flush();
  await Promise.all(world.followers);
  await world.reopen({ index: "mmapIndex", keyIndex: true });
  await world.checkAtRest(world.readOnly, world.history.now());
}

test.for([
  ["real files", realFiles],
  ["the rules of Windows", simulatedWindows],
])(
  "random, overlapping calls agree with a plain model: %s",
  { timeout: RUNS * 15_000 },
  async ([, machineOf]) => {
    const parent = tempDir();
    const delays = fc.array(constantFrom(0, 1, 1, 5, 20), { minLength: 1, maxLength: 7 });
    const script = fc.array(steps, { maxLength: 70, size: "max" });
    const property = fc.asyncProperty(settings, delays, script, async (initial, turns, actions) => {
      const world = new World(machineOf(turns, parent));
      try {
        await world.open(initial);
        for (const action of actions) await take(world, action);
        await finish(world);
      } finally {
        await world.close();
        await world.settle().finally(world.machine.remove);
      }
      expect(world.machine.leaks()).toEqual([]);
    });
    // Real timers and files play a part, so a failure may not recur often enough to be shrunk.
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true, timeout: 120_000 });
  },
);
