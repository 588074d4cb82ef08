import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import {
  collect,
  DURABILITIES,
  expectError,
  fill,
  isPending,
  newLog,
  offsetsOf,
  openLog,
  range,
  textAt,
  textsOf,
} from "./support/logs.js";
import { quickFs } from "./support/spy-fs.js";

test.each(DURABILITIES)(
  "at %s, every follower gets every record across rolls",
  async (durability) => {
    const { log } = await newLog({ durability, segmentBytes: 1024, fs: quickFs() });
    await fill(log, 5);
    const followers = range(0, 20).map((from) =>
      textsOf(log.records({ from, to: 60, follow: true })),
    );
    while (log.nextOffset < 70) await fill(log, 1 + (log.nextOffset % 4));
    expect(await Promise.all(followers)).toEqual(
      range(0, 20).map((at) => range(at, 60).map(textAt)),
    );
  },
);

describe.each([
  ["the writer's handle", false],
  ["a read-only handle", true],
])("on %s", (_name, readOnly) => {
  async function handles() {
    const { dir, log } = await newLog();
    return { log, handle: readOnly ? await openLog(dir, { readOnly }) : log };
  }

  describe.each(["records", "batches"])("a waiting follower of %s", (method) => {
    test("wakes for the next record", async () => {
      const { log, handle } = await handles();
      const next = handle[method]({ follow: true }).next();
      expect(await isPending(next)).toBe(true);
      await log.append("a");
      expect([(await next).value].flat()).toMatchObject([{ offset: 0 }]);
    });

    test("throws when it is aborted, and leaves no listener", async () => {
      const { handle } = await handles();
      const controller = new AbortController();
      const following = collect(handle[method]({ follow: true, signal: controller.signal }));
      expect(await isPending(following)).toBe(true);
      controller.abort();
      await expect(following).rejects.toMatchObject({ name: "AbortError" });
      expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    });

    test("ends on return, with no record to wait for", async () => {
      const { handle } = await handles();
      const follower = handle[method]({ follow: true });
      const next = follower.next();
      expect(await isPending(next)).toBe(true);
      await follower.return();
      expect((await next).done).toBe(true);
    });

    test("ends at close, with LOG_CLOSED if it had an end to reach", async () => {
      const { handle } = await handles();
      const endless = collect(handle[method]({ follow: true }));
      const bounded = expectError(collect(handle[method]({ follow: true, to: 5 })), "LOG_CLOSED");
      expect(await isPending(Promise.race([endless, bounded]))).toBe(true);
      await handle.close();
      expect(await endless).toEqual([]);
      await bounded;
    });
  });

  test("a follower that has caught up outlives a trim of everything and a compaction", async () => {
    const { log, handle } = await handles();
    await fill(log, 3);
    const following = offsetsOf(handle.records({ from: 3, to: 5, follow: true }));
    await log.truncateBefore(3);
    await fill(log, 1);
    await log.compact();
    await fill(log, 1);
    expect(await following).toEqual([3, 4]);
  });

  test("a follower ends when an append skips past its end", async () => {
    const { log, handle } = await handles();
    const following = offsetsOf(handle.records({ to: 10, follow: true }));
    await log.appendRecords([{ value: "a" }, { value: "b", offset: 100 }]);
    expect(await following).toEqual([0]);
  });
});
