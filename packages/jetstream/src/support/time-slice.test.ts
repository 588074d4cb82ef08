import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { TimeSlice } from "./time-slice.js";

/** Runs `tasks` on a clock that only they move, and gives the steps that each turn held. */
async function stepsByTurn(tasks, steps, stepMs) {
  let nowMs = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => nowMs);
  onTestFinished(() => clock.mockRestore());
  const slice = new TimeSlice();
  const turns = [[]];
  for (const name of tasks) {
    void (async (task) => {
      for (let step = 0; step < steps; step++) {
        await slice.wait(task);
        await null;
        nowMs += stepMs;
        turns.at(-1).push(name);
      }
    })({});
  }
  while (turns.flat().length < tasks.length * steps) {
    await nextTurn();
    turns.push([]);
  }
  return turns.map((names) => names.join("")).filter(Boolean);
}

test("all tasks together get a millisecond of each turn, in order", async () => {
  expect(await stepsByTurn([..."abcdefghij"], 1, 0.25)).toEqual(["abcd", "efgh", "ij"]);
});

test("a task runs on until the slice is spent, and then goes to the back", async () => {
  expect(await stepsByTurn([..."ab"], 4, 0.5)).toEqual(["aa", "bb", "aa", "bb"]);
});

test("a step that is longer than the slice has a turn to itself", async () => {
  expect(await stepsByTurn([..."abc"], 1, 50)).toEqual(["a", "b", "c"]);
});

test("a task gives way though the clock stands still", async () => {
  expect((await stepsByTurn(["a"], 10_000, 0)).length).toBe(2);
});
