import { describe, expect, test } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import {
  collect,
  DURABILITIES,
  expectFilled,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  tempDir,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

/** Far more steps than fit between two turns of the event loop on any machine. */
const MAX_STEPS = 300_000;

/** Repeats `step` until three timers have fired, one after another. Fails if they never do. */
async function expectTimersToRun(step) {
  let steps = 0;
  for (let round = 0; round < 3; round++) {
    let hasFired = false;
    setTimeout(() => {
      hasFired = true;
    });
    for (; !hasFired && steps < MAX_STEPS; steps++) await step();
    expect(hasFired).toBe(true);
  }
}

const quietLog = (options) => newLog({ syncIntervalMs: NEVER_MS, fs: quickFs(), ...options });

describe("timers run during a tight loop of", () => {
  test.each(DURABILITIES)("appends at %s", async (durability) => {
    const { log } = await quietLog({ durability });
    await expectTimersToRun(() => log.append("v"));
  });

  test.each([
    ["read", (log) => log.read(0)],
    ["flush", (log) => log.flush()],
    ["sync", (log) => log.sync()],
    ["stats", (log) => log.stats()],
    ["offsetAt", (log) => log.offsetAt(0)],
    ["empty batches", (log) => log.appendBatch([])],
    ["empty scans", (log) => log.scan(() => {}, { from: 1 })],
    ["polls for new records", (log) => collect(log.records({ from: 1 }))],
  ])("%s", async (_name, step) => {
    const { log } = await quietLog();
    await fill(log, 1);
    await log.sync();
    await expectTimersToRun(() => step(log));
  });

  test.each([
    ["records", {}],
    ["records", { reverse: true }],
    ["batches", {}],
  ])("%s(%o)", async (method, options) => {
    const { log } = await quietLog();
    await log.appendBatch(Array(10_000).fill(Buffer.alloc(100)));
    const iterator = log[method](options);
    await iterator.next();
    await expectTimersToRun(async () => {
      // A reader whose every step takes a while, so that the log outlasts the timers.
      for (
        const endMs = performance.now() + (method === "batches" ? 3 : 0.05);
        performance.now() < endMs;
      );
      expect((await iterator.next()).done).toBe(false);
    });
  });
});

describe("the life of a process", () => {
  test.each(DURABILITIES)(
    "ends with idle logs open at %s, and loses no append",
    async (durability) => {
      const dir = tempDir();
      const child = inProcess(
        async ({ Log, input: { dir, durability }, textAt }) => {
          const retention = { maxAgeMs: 3_600_000 };
          const log = await Log.open(dir, { durability, retention, syncIntervalMs: 3_600_000 });
          const reader = await Log.open(dir, { readOnly: true });
          await reader.consumer("open");
          const waiting = reader.records({ follow: true }).next();
          await log.append(textAt(0));
          await log.flush();
          await waiting;
          await log.append(textAt(1));
        },
        { dir, durability },
      );
      expect(await child.exited).toEqual({ code: 0, signal: null, stderr: "" });
      await expectFilled(await openLog(dir), [0, 1]);
    },
  );

  test.each([false, true])("lasts while a follower waits (readOnly: %s)", async (readOnly) => {
    const { dir, log } = await newLog();
    await log.close();
    const child = inProcess(
      async ({ Log, input: { dir, readOnly }, send }) => {
        const log = await Log.open(dir, { readOnly });
        // This signal's timer keeps nothing alive, so it fires only if the follower does.
        const signal = AbortSignal.timeout(100);
        await log
          .records({ follow: true, signal })
          .next()
          .catch((error) => send(error.name));
      },
      { dir, readOnly },
    );
    expect(await child.rest()).toEqual(["TimeoutError"]);
    expect((await child.exited).code).toBe(0);
  });
});
