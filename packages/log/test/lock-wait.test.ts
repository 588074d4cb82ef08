import { renameSync } from "node:fs";
import { join } from "node:path";
import { Log, nodeFs } from "@log/log";
import { expect, onTestFinished, test, vi } from "vitest";
import { inProcess } from "./support/elsewhere.js";
import { expectError, fill, newLog, openLog, range, tempDir } from "./support/logs.js";

/** A file system that counts the locks that it was refused. */
function refusalCounter() {
  const real = nodeFs();
  const counter = { count: 0, fs: undefined };
  const lock = (path) => {
    const taken = real.lock(path);
    if (taken === undefined) counter.count++;
    return taken;
  };
  counter.fs = Object.create(real, { lock: { value: lock } });
  return counter;
}

test("a writer waits until the holder closes, and finds its records", async () => {
  const { dir, log } = await newLog();
  const refusals = refusalCounter();
  const waiting = openLog(dir, { lockTimeoutMs: Infinity, fs: refusals.fs });
  await vi.waitUntil(() => refusals.count > 1, { interval: 5, timeout: 30_000 });
  await fill(log, 3);
  await log.close();
  expect((await waiting).nextOffset).toBe(3);
});

test("a waiter tries a few dozen times a second, whatever the wall clock does, and then says so", async () => {
  const { dir } = await newLog();
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"] });
  onTestFinished(() => vi.useRealTimers());
  const refusals = refusalCounter();
  const outcome = Log.open(dir, { lockTimeoutMs: 1000, fs: refusals.fs }).catch((error) => error);
  while (refusals.count === 0) await new Promise(setImmediate);
  vi.setSystemTime(Date.now() + 3_600_000);
  await vi.advanceTimersByTimeAsync(999);
  expect(await Promise.race([outcome, "waiting"])).toBe("waiting");
  vi.setSystemTime(0);
  await vi.advanceTimersByTimeAsync(1);
  expect(await outcome).toMatchObject({ code: "LOG_LOCKED" });
  expect((await outcome).message).toContain("Waited 1000 ms");
  expect(refusals.count).toBe(29);
});

test.skipIf(process.platform === "win32")(
  "a waiter opens the log that has taken the place of the one that it waited for",
  async () => {
    const [{ dir }, other] = [await newLog(), await newLog()];
    await other.log.close();
    const refusals = refusalCounter();
    const waiting = openLog(dir, { lockTimeoutMs: Infinity, fs: refusals.fs });
    await vi.waitUntil(() => refusals.count > 0, { interval: 5, timeout: 30_000 });
    const aside = join(tempDir(), "aside");
    renameSync(dir, aside);
    renameSync(other.dir, dir);
    const opened = await waiting;
    expect(opened.id).toBe(other.log.id);
    await opened.close();
    renameSync(dir, other.dir);
    renameSync(aside, dir);
  },
);

test("waiting keeps a process alive, and it takes over from a holder that is killed", async () => {
  const dir = tempDir();
  const holder = inProcess(async ({ Log, input, send, stayAlive }) => {
    const log = await Log.open(input);
    await log.appendBatch(["a", "b"]);
    await (await log.consumer("c")).commit(1);
    stayAlive();
    send("holding");
  }, dir);
  await holder.next();
  const standby = inProcess(async ({ Log, input, send }) => {
    const reader = await Log.open(input, { readOnly: true });
    await reader.consumer("c", { lockTimeoutMs: 30 }).catch(({ code }) => send(code));
    const waits = [
      reader.consumer("c", { lockTimeoutMs: Infinity }),
      Log.open(input, { lockTimeoutMs: Infinity }),
    ];
    const [consumer, log] = await Promise.all(waits);
    send([consumer.position, log.nextOffset]);
  }, dir);
  expect(await standby.next()).toBe("LOG_LOCKED");
  await holder.kill();
  expect(await standby.rest()).toEqual([[1, 2]]);
});

test("standbys hold up no other consumer of their handle", async () => {
  const { log } = await newLog();
  await fill(log, 1);
  await log.consumer("held");
  const standbys = range(0, 40).map(() =>
    expectError(log.consumer("held", { lockTimeoutMs: Infinity }), "LOG_CLOSED"),
  );
  await (await log.consumer("free")).commit(1);
  await log.close();
  await Promise.all(standbys);
});

test.for([-1, 0.5, Number.NaN, "5", null])("a lockTimeoutMs of %s is refused", async (bad) => {
  const opening = Log.open(tempDir(), { lockTimeoutMs: bad });
  await expectError(opening, "LOG_INVALID_ARGUMENT", /lockTimeoutMs .* or Infinity/);
});
