import { setImmediate as nextTurn } from "node:timers/promises";
import { Segment } from "@log/segment";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  DURABILITIES,
  expectError,
  expectFilled,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  range,
  SEED,
} from "../support/logs.js";
import { spyFs } from "../support/spy-fs.js";
import { countTurns, SYNC_TURNS, slowLog, steppedClock } from "./support.js";

const VALUE = Buffer.alloc(100);
const KiB = 1024;

/** Each writer awaits its appends, and `after` them. */
function write(log, writers, appends, after = (_writer) => undefined) {
  const one = async (writer) => {
    for (let count = 0; count < appends; count++) {
      await log.append(VALUE, { key: `${writer}` });
      const wait = after(writer);
      if (wait !== undefined) await wait;
    }
  };
  return Promise.all(range(0, writers).map(one));
}

describe(`at fsync, 256 writers share each sync (seed ${SEED})`, () => {
  const SLOW = { min: 5, max: 40 };

  test.each([
    ["across rolls", {}, async () => {}],
    ["under retention", { retention: { maxBytes: 600 * KiB } }, async () => {}],
    ["under trims", {}, (log) => log.truncateBefore(log.nextOffset >> 1)],
    ["under compactions", {}, (log) => log.compact()],
  ])("%s", async (_name, options, chore) => {
    const opened = await slowLog(
      { durability: "fsync", segmentBytes: 256 * KiB, ...options },
      SLOW,
    );
    const { disk, log } = opened;
    let [syncs, mostWaiting, isWriting] = [0, 0, true];
    disk.onOperation = ({ kind, path }) => {
      if (kind === "sync" && /\d{20}\.store$/.test(path)) syncs++;
      mostWaiting = Math.max(mostWaiting, log.pendingBytes);
    };
    const chores = (async () => {
      for (; isWriting; await nextTurn()) await chore(log);
    })();
    await write(log, 256, 100);
    isWriting = false;
    await chores;
    // A roll may cut one group in two.
    expect(syncs).toBeLessThan(125);
    expect(mostWaiting).toBeLessThan(256 * KiB);
    expect((await log.stats()).segments.at(-1).baseOffset).toBeGreaterThan(23_000);
  });

  test("though some come back through more layers of promises than others", async () => {
    const { log, counts } = await slowLog({ durability: "fsync" }, SLOW);
    const through = async (layers) => layers > 0 && (await through(layers - 1));
    await write(log, 256, 20, (writer) => through(writer % 8));
    expect(counts.sync).toBeLessThanOrEqual(21);
  });
});

test.each([
  ["fsync", 1, 2],
  ["fsync", 20, 2],
  ["flush", 1, 2],
  ["buffer", 1, 2],
])(
  "at %s, with %d writers, no append waits for more than %d syncs",
  async (durability, writers, syncs) => {
    const { log } = await slowLog({ durability, segmentBytes: 128 * KiB });
    const turns = countTurns();
    let longest = 0;
    const one = async () => {
      while (log.nextOffset < 1500) {
        const start = turns();
        await log.append(Buffer.alloc(300));
        longest = Math.max(longest, turns() - start);
        // Slow enough for the spare to be ready.
        if (durability !== "fsync") await nextTurn();
      }
    };
    await Promise.all(range(0, writers).map(one));
    expect((await log.stats()).segments.length).toBeGreaterThan(3);
    expect(longest).toBeLessThan((syncs + 0.5) * SYNC_TURNS);
  },
);

describe.each(DURABILITIES)("at %s, when every time slice is over at once", (durability) => {
  test("a producer that does not await is caught up with after each roll", async () => {
    steppedClock(2);
    const { log } = await slowLog({ durability, segmentBytes: 512 * KiB }, { min: 0, max: 2 });
    const waiting = [];
    for (let sent = 200; sent <= 60_000; sent += 200) {
      for (let count = 0; count < 200; count++) void log.append(VALUE);
      await nextTurn();
      waiting.push(sent - log.nextOffset);
    }
    expect((await log.stats()).segments.length).toBeGreaterThan(10);
    // What comes in the turns of one roll and one sync, and no more.
    expect(Math.max(...waiting)).toBeLessThan(200 * 35);
  });
});

test.each([
  ["an idle process in short steps", 0, 40, 200],
  ["a busy one in a few long steps", 50, 1, 6],
])("a large backlog is written in %s", async (_name, busyMs, minSteps, maxSteps) => {
  const advance = steppedClock(0.01);
  const { log } = await slowLog({ segmentBytes: 2048 * KiB }, { min: 0, max: 0 });
  await log.append(Buffer.alloc(2048 * KiB));
  const turns = countTurns();
  const ends = Promise.all(range(0, 15_000).map(() => log.append(VALUE).then(turns)));
  for (; log.pendingBytes > 0; await nextTurn()) advance(busyMs);
  const steps = new Set(await ends).size;
  expect([steps >= minSteps, steps <= maxSteps], `${steps} steps`).toEqual([true, true]);
});

test("at fsync, retention does not take a segment that has only just been filled", async () => {
  const options = { durability: "fsync", segmentBytes: 4 * KiB, retention: { maxBytes: 3 * KiB } };
  const { log } = await slowLog(options, { min: 0, max: 0 });
  await log.append(Buffer.alloc(3800));
  await log.close();
  expect(log.firstOffset).toBe(0);
});

test.each(["flush", "fsync"])(
  "at %s, a write that throws no LogError fails the handle",
  async (durability) => {
    const { log, disk } = await slowLog({ durability });
    disk.onOperation = () => {
      throw new Error("odd");
    };
    await expectError(log.append("a"), "LOG_FAILED", /odd/);
    disk.onOperation = undefined;
  },
);

test("a sync is answered while appends outrun the rolls", async () => {
  const { log } = await slowLog({ segmentBytes: 4 * KiB }, { min: 2, max: 2 });
  const flood = () => range(0, 10).map(() => log.append(VALUE));
  for (let round = 0; round < 10; round++) flood();
  let isSynced = false;
  void log.sync().then(() => {
    isSynced = true;
  });
  for (let turn = 0; turn < 150 && !isSynced; turn++, await nextTurn()) flood();
  expect([isSynced, log.durableOffset >= 100, log.pendingBytes > 0]).toEqual([true, true, true]);
});

test("readers and commits join the sync under way if it reaches far enough", async () => {
  const { log, counts } = await slowLog({});
  await fill(log, 3);
  const sync = log.sync();
  for (let turn = 0; turn < 5; turn++) await nextTurn();
  await fill(log, 1);
  await Promise.all([sync, log.records({ to: 3, durable: true }).next()]);
  expect([counts.sync, log.durableOffset]).toEqual([1, 3]);
});

test("a large segment is synced as it fills, so that its roll has little to wait for", async () => {
  const { log } = await slowLog({ segmentBytes: 8192 * KiB }, { min: 0, max: 0 });
  while (log.nextOffset < 125) {
    await log.append(Buffer.alloc(64 * KiB));
    for (let turn = 0; turn < 5; turn++) await nextTurn();
  }
  expect((await log.stats()).segments).toHaveLength(1);
  expect(log.nextOffset - log.durableOffset).toBeLessThanOrEqual(16);
});

describe("the spare", () => {
  const hasSpare = (disk) => disk.fs.list("/log").includes("log.segment.next");

  test("is made when the segment is half full, and removed at close", async () => {
    const { disk, log } = await slowLog({ segmentBytes: 1024 });
    await log.append("x".repeat(200));
    expect(hasSpare(disk)).toBe(false);
    await log.append("x".repeat(500));
    expect(hasSpare(disk)).toBe(true);
    await log.close();
    expect([hasSpare(disk), disk.openHandles]).toEqual([false, []]);
  });

  test("is made by the roll if it could not be before", async () => {
    const spy = spyFs();
    const { log } = await newLog({ fs: spy.fs, segmentBytes: 1024 });
    const mend = spy.fail("write", "ENOSPC", /log\.segment\.next$/);
    await fill(log, 7);
    expect(spy.count("write", /log\.segment\.next$/)).toBe(1);
    mend();
    await fill(log, 10);
    await expectFilled(log, range(0, 17));
  });
});

test("a seal that fails does not take along the appends that waited for it and still fit", async () => {
  const spy = spyFs();
  const { log } = await newLog({ fs: spy.fs, syncIntervalMs: NEVER_MS });
  await fill(log, 1);
  spy.fail("write", "ENOSPC", /log\.manifest\.next$/);
  const sync = spy.hold("sync");
  const failed = expectError(log.compact(), "LOG_IO");
  await sync.reached;
  const waiting = log.append("fits");
  sync.release();
  await failed;
  expect(await waiting).toBe(1);
});

test.each(DURABILITIES)("at %s, offsets out of order fail the handle", async (durability) => {
  const { dir, log } = await newLog({ durability, onError() {} });
  await fill(log, 2);
  const broken = vi.spyOn(Segment.prototype, "syncedOffset", "get").mockReturnValue(99);
  onTestFinished(() => broken.mockRestore());
  const appended = log.append("never acknowledged");
  // At "fsync" the writer takes everything for synced, and has to be made to look.
  const synced = log.sync().catch(() => {});
  await expectError(appended, "LOG_FAILED", /bug in @log: the offsets are out of order/);
  await synced;
  broken.mockRestore();
  await expectError(log.append("refused"), "LOG_FAILED");
  await log.close().catch(() => {});
  expect(log.nextOffset).toBe(2);
  await (await openLog(dir)).append("after a reopen");
});
