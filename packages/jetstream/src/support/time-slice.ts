import { scheduler } from "node:timers/promises";
import { Queue } from "./queue.js";

/** How long the tasks of one slice may hold the event loop, all together. */
const SLICE_MS = 1;
const MAX_TASKS_PER_TURN = 64;
/** Ends a task's run under a clock that stands still, as a test runner's fake one does. */
const MAX_STEPS_PER_RUN = 8192;

interface Waiter {
  task: object | undefined;
  resume(): void;
}

/**
 * Shares a millisecond of each turn of the event loop among any number of tasks, in order of
 * arrival. Each task resumes in an immediate of its own. Node runs all of a task's microtasks
 * before the next immediate, so the clock counts whatever the application did with the result.
 */
export class TimeSlice {
  readonly #waiters = new Queue<Waiter>();
  #immediatesThisTurn = 0;
  #immediatesNextTurn = 0;
  #endsAtMs = 0;
  #runningTask: object | undefined;
  #steps = 0;

  /** Resolves when the caller may run. The `task` that is running goes on while time is left. */
  wait(task?: object): Promise<void> | undefined {
    const isRunning = task !== undefined && task === this.#runningTask;
    const hasTime = isRunning && performance.now() < this.#endsAtMs;
    if (hasTime && ++this.#steps < MAX_STEPS_PER_RUN) return undefined;
    return new Promise((resume) => {
      this.#waiters.push({ task, resume });
      this.#scheduleNextTurn();
    });
  }

  #scheduleNextTurn(): void {
    if (this.#immediatesThisTurn > 0) return;
    const wanted = Math.min(this.#waiters.length, MAX_TASKS_PER_TURN);
    for (; this.#immediatesNextTurn < wanted; this.#immediatesNextTurn++) {
      // An immediate, which unlike setImmediate's no fake timers hold back.
      void scheduler.yield().then(this.#resumeOne);
    }
  }

  readonly #resumeOne = (): void => {
    const nowMs = performance.now();
    if (this.#immediatesThisTurn === 0) {
      this.#immediatesThisTurn = this.#immediatesNextTurn;
      this.#immediatesNextTurn = 0;
      this.#endsAtMs = nowMs + SLICE_MS;
    }
    this.#immediatesThisTurn--;
    if (nowMs < this.#endsAtMs) {
      const waiter = this.#waiters.shift();
      this.#runningTask = waiter?.task;
      this.#steps = 0;
      waiter?.resume();
    }
    this.#scheduleNextTurn();
  };
}
