import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { CommitTimer } from "./commit-timer.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("an idle mirror commits once more, and then has no timer", async () => {
  const commit = vi.fn(async () => {});
  const timer = new CommitTimer(commit);
  timer.setBusy();
  await vi.advanceTimersByTimeAsync(1100);
  expect(commit).toHaveBeenCalledTimes(4);
  timer.setIdle();
  await vi.advanceTimersByTimeAsync(60_000);
  expect([commit.mock.calls.length, vi.getTimerCount()]).toEqual([5, 0]);
});

test("commits do not pile up behind a slow one, and progress during it is committed", async () => {
  const finishes = [];
  const timer = new CommitTimer(() => new Promise((resolve) => finishes.push(resolve)));
  timer.setBusy();
  timer.setIdle();
  await vi.advanceTimersByTimeAsync(1000);
  timer.setBusy();
  await vi.advanceTimersByTimeAsync(60_000);
  timer.setIdle();
  expect(finishes).toHaveLength(1);
  finishes[0]();
  await vi.advanceTimersByTimeAsync(1000);
  expect(finishes).toHaveLength(2);

  timer.setBusy();
  timer.stop();
  finishes[1]();
  await vi.advanceTimersByTimeAsync(1000);
  expect(finishes).toHaveLength(2);
});
