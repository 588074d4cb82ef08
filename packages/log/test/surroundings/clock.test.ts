import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { heldTimers, steppedClock } from "../load/support.js";
import {
  eventually,
  expectFilled,
  fill,
  movableClock,
  NEVER_MS,
  offsetsOf,
  openLog,
  range,
  tempDir,
} from "../support/logs.js";
import { quickFs } from "../support/spy-fs.js";

const DAY_MS = 86_400_000;
const LIMIT_MS = 30 * DAY_MS;
const SETBACKS = [
  ["to 1970", () => Date.now() - 20_000],
  ["by 40 days", () => 40 * DAY_MS],
];

/** A log whose handle the steps of a test replace. */
async function scene(more = {}) {
  const [errors, pass] = [[], heldTimers()];
  const options = {
    segmentBytes: 1024,
    syncIntervalMs: NEVER_MS,
    fs: quickFs(),
    onError: (error) => errors.push(error),
    ...more,
  };
  const self = { errors, advance: movableClock(), dir: tempDir() };
  self.log = await openLog(self.dir, options);
  self.reopen = async () => {
    await self.log.close();
    self.log = await openLog(self.dir, options);
  };
  self.crash = async () => {
    await self.log.flush();
    const copy = tempDir();
    cpSync(self.dir, copy, { recursive: true });
    await self.log.close();
    self.dir = copy;
    self.log = await openLog(copy, options);
  };
  /** Lets retention's timer fire. Closing then waits for the round. */
  self.tick = () => pass(1000);
  return self;
}

describe.each(SETBACKS)("a clock set back %s", (_name, setback) => {
  describe.each([
    ["in a running log", "tick"],
    ["across restarts", "reopen"],
  ])("%s", (_when, step) => {
    test.each([
      ["in the same segment", 2, 2],
      ["over several segments", 10, 30],
    ])("expires nothing early %s, and everything in the end", async (_where, before, during) => {
      const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
      await fill(world.log, before);
      const backMs = setback();
      world.advance(-backMs);
      await world[step]();
      await fill(world.log, during);
      await world[step]();
      world.advance(backMs + 29 * DAY_MS);
      await world[step]();
      await world.reopen();
      await expectFilled(world.log, range(0, before + during));
      world.advance(31 * DAY_MS);
      await world.reopen();
      expect(world.log.firstOffset).toBe(before + during);
    });
  });

  test("keeps what it wrote after a long rest, when all before has expired", async () => {
    const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
    await fill(world.log, 10);
    const backMs = setback();
    world.advance(-backMs);
    await world.reopen();
    await fill(world.log, 20);
    await world.log.close();
    world.advance(backMs + 100 * DAY_MS);
    await world.reopen();
    expect(world.log.firstOffset).toBeGreaterThan(0);
    expect(world.log.firstOffset).toBeLessThanOrEqual(10);
  });

  test.each([
    ["into a sealed segment", 20, 7],
    ["into the active one", 3, 7],
  ])("is not forgotten with a trim %s", async (_where, during, offset) => {
    const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
    await fill(world.log, 7);
    await world.log.compact();
    const backMs = setback();
    world.advance(-backMs);
    await world.reopen();
    await fill(world.log, during);
    await world.log.truncateBefore(offset);
    await world.log.close();
    world.advance(backMs);
    await world.reopen();
    await expectFilled(world.log, range(offset, 7 + during));
  });

  test("is not forgotten when a compaction empties the last segment from before it", async () => {
    const world = await scene();
    const backMs = setback();
    world.advance(-50 * DAY_MS);
    await world.reopen();
    await fill(world.log, 1);
    await world.log.compact();
    world.advance(50 * DAY_MS);
    await world.log.append("x".repeat(500), { key: "key" });
    await world.log.compact();
    world.advance(-backMs);
    await world.reopen();
    await world.log.append("x".repeat(800));
    await world.log.append(undefined, { key: "key" });
    await world.log.compact();
    world.advance(backMs);
    // No two readings of the clock are the same.
    steppedClock(1);
    await world.log.compact();
    expect(await offsetsOf(world.log.records())).toEqual([0, 2, 3]);
  });

  test("keeps the first records of a log that was empty", async () => {
    const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
    const backMs = setback();
    world.advance(-backMs);
    await fill(world.log, 20);
    await world.log.close();
    world.advance(backMs);
    await world.reopen();
    expect(world.log.firstOffset).toBe(0);
  });

  test("keeps the records that a crash left undated", async () => {
    const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
    await fill(world.log, 1);
    await world.log.sync();
    await fill(world.log, 1);
    const backMs = setback();
    world.advance(-backMs);
    await world.crash();
    world.advance(backMs);
    await world.reopen();
    await expectFilled(world.log, [0, 1]);
  });

  test.each([
    ["followed by nothing", async () => {}],
    ["compacted while it is wrong", (world) => world.log.compact()],
    ["followed by right appends", (world, right) => right(() => fill(world.log, 1))],
  ])("gives a tombstone its whole grace, %s", async (_then, next) => {
    const world = await scene();
    await fill(world.log, 7, () => "key");
    const backMs = setback();
    world.advance(-backMs);
    await world.reopen();
    await fill(world.log, 3, () => "key");
    await world.log.append(undefined, { key: "key" });
    await next(world, async (work) => {
      world.advance(backMs);
      await work();
      world.advance(-backMs);
    });
    await world.log.close();
    world.advance(backMs);
    await world.reopen();
    for (const hours of [0, 20]) {
      world.advance(hours * 3_600_000);
      await world.log.compact();
      expect(await offsetsOf(world.log.records({ to: 11 }))).toEqual([10]);
    }
    world.advance(DAY_MS);
    await world.log.compact();
    expect(await offsetsOf(world.log.records({ to: 11 }))).toEqual([]);
  });
});

test("a log that was made in 1970 keeps its records when the clock is set", async () => {
  const advance = movableClock();
  const backMs = Date.now() - 20_000;
  advance(-backMs);
  const [dir, options] = [
    tempDir(),
    { segmentBytes: 1024, fs: quickFs(), retention: { maxAgeMs: LIMIT_MS } },
  ];
  const log = await openLog(dir, options);
  await fill(log, 20);
  await log.close();
  advance(backMs);
  await expectFilled(await openLog(dir, options), range(0, 20));
});

test("under a clock that is never set, records expire as it runs", async () => {
  const advance = movableClock();
  advance(20_000 - Date.now());
  const world = await scene({ retention: { maxAgeMs: LIMIT_MS } });
  await fill(world.log, 20);
  world.advance(31 * DAY_MS);
  await world.reopen();
  expect([world.log.firstOffset, world.errors]).toEqual([20, []]);
});

describe("a time that was written far ahead", () => {
  async function writtenAhead(options, write) {
    const world = await scene(options);
    world.advance(1000 * DAY_MS);
    await write(world.log);
    await world.log.close();
    world.advance(-1000 * DAY_MS);
    await world.reopen();
    return world;
  }

  test("is reported once, and holds back no trim", async () => {
    const world = await writtenAhead({ retention: { maxAgeMs: LIMIT_MS } }, (log) => fill(log, 3));
    await fill(world.log, 20);
    await world.tick();
    await world.log.truncateBefore(10);
    await world.tick();
    await world.log.close();
    expect(world.errors).toMatchObject([
      { code: "LOG_CONFLICT", message: /below offset 3 .*ahead of the clock/ },
    ]);
    expect(world.log.firstOffset).toBe(10);
  });

  test("holds nothing back once the log has been open for maxAgeMs", async () => {
    const world = await writtenAhead({ retention: { maxAgeMs: 200 } }, (log) => fill(log, 3));
    await fill(world.log, 20);
    await eventually(async () => {
      await world.tick();
      expect(world.log.firstOffset).toBe(23);
    });
    await fill(world.log, 1);
    await world.reopen();
    expect(world.errors).toHaveLength(1);
  });

  test("in a tombstone is reported, holds back no other, and goes with a grace of 0", async () => {
    const world = await writtenAhead({}, (log) => log.append(undefined, { key: "ahead" }));
    await world.log.append(undefined, { key: "right" });
    world.advance(2 * DAY_MS);
    await world.log.compact();
    expect(await offsetsOf(world.log.records())).toEqual([0]);
    expect(world.errors).toMatchObject([
      { code: "LOG_CONFLICT", message: /tombstone.*ahead of the clock/ },
    ]);
    await world.log.compact({ tombstoneGraceMs: 0 });
    expect([await offsetsOf(world.log.records()), world.errors.length]).toEqual([[], 1]);
  });
});
