import { expect, test } from "vitest";
import { Timeline } from "./timeline.js";

const SPAN = { windowMs: 500, minWindows: 3, maxWindows: 5, minRolls: 2 };

test("records count in the window of their acknowledgement, and a stall is a window of none", () => {
  const timeline = new Timeline(SPAN, 1000);
  timeline.onAcknowledged(10, 1000, 1001);
  timeline.onAcknowledged(10, 1001, 1499);
  timeline.onAcknowledged(10, 1499, 2100);
  timeline.advanceTo(2500);
  expect(timeline.rates).toEqual([40, 0, 20]);
  expect(timeline.latenciesMs).toEqual([1, 498, 601]);
});

test.each([
  { rollsAtMs: [100, 200], windows: 3, rolls: 2 },
  { rollsAtMs: [100, 1700, 2100], windows: 4, rolls: 2 },
  { rollsAtMs: [100, 2600], windows: 5, rolls: 1 },
])("with rolls at $rollsAtMs a run has $windows windows", ({ rollsAtMs, windows, rolls }) => {
  const timeline = new Timeline(SPAN, 0);
  for (const nowMs of rollsAtMs) timeline.onRoll(nowMs);
  timeline.advanceTo(10_000);
  expect(timeline).toMatchObject({ isOver: true, rolls, rates: Array(windows).fill(0) });
});

test("the mean sync is of those within the run", () => {
  const timeline = new Timeline(SPAN, 0);
  expect(timeline.meanSyncMs).toBeUndefined();
  timeline.onSync(2, 100);
  timeline.onSync(4, 200);
  timeline.onSync(900, 10_000);
  expect(timeline.meanSyncMs).toBe(3);
});
