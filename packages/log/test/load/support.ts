// Counting work on a slow simulated disk, where time is turns of the event loop.
import { setImmediate as nextTurn } from "node:timers/promises";
import { SimulatedDisk } from "@log/testing";
import { onTestFinished, vi } from "vitest";
import { NEVER_MS, openLog, SEED } from "../support/logs.js";

export const SYNC_TURNS = 40;

/** `counts` has how many operations of each kind there have been. */
export async function slowLog(options, syncTurns = { min: SYNC_TURNS, max: SYNC_TURNS }) {
  const disk = new SimulatedDisk({ seed: SEED, syncTurns, mapping: false });
  const log = await openLog("/log", { fs: disk.fs, syncIntervalMs: NEVER_MS, ...options });
  const counts = { sync: 0, syncDirectory: 0 };
  disk.onOperation = ({ kind }) => {
    counts[kind] = (counts[kind] ?? 0) + 1;
  };
  return { disk, log, counts };
}

/** Returns a function that says how often the event loop has turned since. */
export function countTurns() {
  let [turns, isCounting] = [0, true];
  onTestFinished(() => {
    isCounting = false;
  });
  void (async () => {
    for (; isCounting; turns++) await nextTurn();
  })();
  return () => turns;
}

/** A clock that moves only by `stepMs` at each reading, and by the returned function. */
export function steppedClock(stepMs) {
  let nowMs = Date.now();
  const real = Date.now;
  Date.now = () => {
    nowMs += stepMs;
    return Math.floor(nowMs);
  };
  onTestFinished(() => {
    Date.now = real;
  });
  return (ms) => {
    nowMs += ms;
  };
}

/** Holds back the log's own timers. Returns a function that lets `ms` pass, and their work end. */
export function heldTimers() {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  return async (ms) => {
    vi.advanceTimersByTime(ms);
    for (let turn = 0; turn < 50; turn++) await nextTurn();
  };
}
