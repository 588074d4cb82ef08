import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Pacer } from "./index.js";

beforeEach(() => vi.useFakeTimers({ toFake: ["Date"], now: 1000 }));
afterEach(() => vi.useRealTimers());

test("does not pause while the slice lasts", () => {
  expect(new Pacer().pause()).toBeUndefined();
});

test.each([2000, 0])("lets the event loop turn once when the clock moves to %d", async (nowMs) => {
  const pacer = new Pacer();
  const other = vi.fn();
  setImmediate(other);
  vi.setSystemTime(nowMs);
  const pause = pacer.pause();
  expect(pacer.pause()).toBe(pause);
  await pause;
  expect(other).toHaveBeenCalled();
  expect(pacer.pause()).toBeUndefined();
});

test("lets the event loop turn though the clock stands still and immediates are faked", async () => {
  const other = vi.fn();
  setImmediate(other);
  vi.useFakeTimers();
  const pacer = new Pacer();
  for (let step = 0; step < 10_000; step++) await pacer.pause();
  expect(other).toHaveBeenCalled();
  expect(pacer.pause()).toBeUndefined();
});
