import { describe, expect, onTestFinished, test, vi } from "vitest";
import {
  DURABILITIES,
  eventually,
  expectError,
  expectFilled,
  fill,
  NEVER_MS,
  newLog,
  openLog,
  range,
  storesIn,
  textAt,
} from "./support/logs.js";
import { spyFs } from "./support/spy-fs.js";

async function faultyLog(options) {
  const spy = spyFs();
  const errors = [];
  const onError = (error) => errors.push(error);
  const opened = await newLog({ fs: spy.fs, syncIntervalMs: NEVER_MS, onError, ...options });
  await fill(opened.log, 3);
  return { ...opened, spy, errors };
}

describe("a failed write", () => {
  test.each(["flush", "fsync"])(
    "at %s rejects all who shared it, and the log goes on",
    async (durability) => {
      const { dir, log, spy } = await faultyLog({ durability });
      const follower = log.records({ from: 3, follow: true }).next();
      const mend = spy.fail("write", "ENOSPC");
      const appends = [log.append("lost"), log.appendBatch(["lost", "lost"]), log.append("lost")];
      const errors = await Promise.all(appends.map((one) => expectError(one, "LOG_IO", /\.store/)));
      expect(errors.map(({ cause }) => cause.code)).toEqual(["ENOSPC", "ENOSPC", "ENOSPC"]);
      expect(log.nextOffset).toBe(3);

      mend();
      expect(await log.append(textAt(3), { expectedOffset: 3 })).toBe(3);
      expect((await follower).value.value.toString()).toBe(textAt(3));
      await log.close();
      await expectFilled(await openLog(dir), range(0, 4));
    },
  );

  test("at buffer keeps what was acknowledged, and writes it once it can", async () => {
    const { dir, log, spy } = await faultyLog({ durability: "buffer", bufferBytes: 1024 });
    const mend = spy.fail("write", "ENOSPC");
    await expectError(log.flush(), "LOG_IO");
    await expectError(log.sync(), "LOG_IO");
    await expectError(log.append(Buffer.alloc(1000)), "LOG_IO");
    await expectFilled(log, range(0, 3));
    mend();
    await fill(log, 1);
    await log.close();
    await expectFilled(await openLog(dir), range(0, 4));
  });

  test("in the background goes to onError, and is tried again", async () => {
    const { log, spy, errors } = await faultyLog({ durability: "buffer", syncIntervalMs: 1 });
    const mend = spy.fail("write", "ENOSPC");
    await fill(log, 1);
    await eventually(() => expect(errors[0]).toMatchObject({ code: "LOG_IO" }));
    mend();
    await eventually(() => expect(log.durableOffset).toBe(4));
  });

  test("that cannot be taken back fails the log", async () => {
    const { log, spy } = await faultyLog({});
    spy.fail("write", "EIO");
    spy.fail("truncate", "EIO");
    await expectError(log.append("lost"), "LOG_FAILED");
    await expectError(log.append("refused"), "LOG_FAILED");
  });

  test("at close rejects it, and the lock is freed all the same", async () => {
    const { dir, log, spy } = await faultyLog({ durability: "buffer" });
    spy.fail("write", "ENOSPC");
    await expectError(log.close(), "LOG_IO");
    await log.close();
    expect((await openLog(dir)).nextOffset).toBe(0);
  });
});

describe.each(DURABILITIES)("at %s", (durability) => {
  test("a failed roll rejects the appends that waited for it, and the next one rolls", async () => {
    const { dir, log, spy } = await faultyLog({ durability, segmentBytes: 1024 });
    const mend = spy.fail("write", "ENOSPC", /log\.manifest\.next$/);
    const outcomes = await Promise.allSettled(range(3, 20).map((at) => log.append(textAt(at))));
    const stored = log.nextOffset - 3;
    expect(stored).toBeLessThan(10);
    expect(outcomes.map(({ value, reason }) => value ?? reason.code)).toEqual(
      range(0, 17).map((at) => (at < stored ? at + 3 : "LOG_IO")),
    );
    expect(storesIn(dir)).toHaveLength(1);
    mend();
    await fill(log, 30 - log.nextOffset);
    await expectFilled(log, range(0, 30));
  });

  test("a failed fsync settles every waiter, and refuses writes until a reopen", async () => {
    const { dir, log, spy } = await faultyLog({ durability, segmentBytes: 1024 });
    const consumer = await log.consumer("c");
    const seen = [];
    const follow = async () => {
      for await (const { offset } of log.records({ follow: true })) seen.push(offset);
    };
    const mend = spy.fail("sync", "EIO");
    const appends = Promise.allSettled(range(3, 20).map((at) => log.append(textAt(at))));
    const waiters = [follow(), log.sync(), log.compact()];
    const errors = await Promise.all(waiters.map((one) => expectError(one, "LOG_FAILED")));
    expect(errors.map(({ cause }) => cause.code)).toEqual(["EIO", "EIO", "EIO"]);
    const acknowledged = log.nextOffset;
    expect((await appends).map(({ value, reason }) => value ?? reason.code)).toEqual(
      range(3, 20).map((offset) => (offset < acknowledged ? offset : "LOG_FAILED")),
    );
    expect(seen).toEqual(range(0, acknowledged));

    mend();
    const refused = [
      log.append("x"),
      log.flush(),
      log.sync(),
      log.truncateBefore(1),
      log.compact(),
    ];
    if (durability !== "fsync") refused.push(consumer.commit(3));
    await Promise.all(refused.map((call) => expectError(call, "LOG_FAILED", /reopen/)));
    expect(log.durableOffset).toBe(durability === "fsync" ? 3 : 0);
    await expectFilled(log, range(0, acknowledged));

    // Closing tells of acknowledged records that may not be on disk.
    if (durability === "fsync") await log.close();
    else await expectError(log.close(), "LOG_FAILED");
    const reopened = await openLog(dir);
    expect(reopened.nextOffset).toBeGreaterThanOrEqual(acknowledged);
    await fill(reopened, 1);
    await expectFilled(reopened, range(0, reopened.nextOffset));
  });
});

test("a failed background fsync goes to onError and fails the log", async () => {
  const { log, spy, errors } = await faultyLog({ syncIntervalMs: 1 });
  await log.sync();
  spy.fail("sync", "EIO");
  await log.append("a").catch(() => {});
  await eventually(() => expect(errors).toMatchObject([{ code: "LOG_FAILED" }]));
  await expectError(log.append("b"), "LOG_FAILED");
});

test("without onError, a background failure is a process warning", async () => {
  const { log, spy } = await faultyLog({
    durability: "buffer",
    syncIntervalMs: 1,
    onError: undefined,
  });
  const emitWarning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => emitWarning.mockRestore());
  const mend = spy.fail("write", "ENOSPC");
  await fill(log, 1);
  await eventually(() => expect(emitWarning.mock.calls[0]).toMatchObject([{ code: "LOG_IO" }]));
  mend();
});

test("a file that cannot be deleted is reported, and goes at the next open", async () => {
  const { dir, log, spy, errors } = await faultyLog({});
  const [store] = storesIn(dir);
  spy.fail("remove", "EIO");
  await log.truncateBefore(3);
  expect([log.firstOffset, errors]).toMatchObject([3, [{ code: "LOG_IO" }]]);
  await log.close();
  expect((await openLog(dir)).recovery.removedFiles).toContain(store);
});
