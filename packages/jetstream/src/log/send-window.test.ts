import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { SendWindow } from "./send-window.js";

beforeEach(() => void vi.useFakeTimers({ toFake: ["performance"] }));
afterEach(() => void vi.useRealTimers());

/** Has each of `windows` send all that it may, in turns, and returns each round's total. */
function totalsOf(windows, rounds) {
  let sequence = 0;
  const send = (window) => {
    const sent = window.open().messages;
    const sequences = Array.from({ length: sent }, () => ++sequence);
    window.adjust({ sent, sequences, isFull: true, isOverrun: false });
    return sent;
  };
  return Array.from({ length: rounds }, () => windows.reduce((sum, one) => sum + send(one), 0));
}

test("a lone writer doubles its window up to the largest, and starts again after a pause", () => {
  const window = new SendWindow();
  expect(totalsOf([window], 6)).toEqual([128, 256, 512, 1024, 2048, 2048]);
  expect(window.open().bytes).toBe(4 * 1024 * 1024);
  vi.advanceTimersByTime(1000);
  expect(window.open().messages).toBe(128);
});

test.each([4, 24, 36])("%i writers together stay within a queue of 10,000", (length) => {
  const windows = Array.from({ length }, () => new SendWindow());
  const totals = totalsOf(windows, 30);
  expect(Math.max(...totals)).toBeLessThan(10_000);
  expect(totals.at(-1)).toBeGreaterThan(3000);
});

test("an overrun halves the window, which then grows slowly", () => {
  const window = new SendWindow();
  window.adjust({ sent: 20, sequences: [], isFull: true, isOverrun: true });
  expect(totalsOf([window], 3)).toEqual([10, 11, 12]);
});
