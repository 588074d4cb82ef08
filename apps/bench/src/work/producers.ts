// The ways to append flat out until a timeline is over.
import type { Pending } from "../subjects/subject.js";
import type { Appender } from "./loops.js";
import type { Timeline } from "./timeline.js";

/** Keeps the clock out of the rate. A prime, so that every writer takes its turn to be timed. */
export const APPENDS_PER_TIMING = 13;

/** Resolves once all that it appended is acknowledged. */
export type Producer = (appender: Appender, timeline: Timeline) => Promise<unknown>;

export function awaitingWriters(writers: number): Producer {
  const write: Producer = async (appender, timeline) => {
    while (!timeline.isOver) {
      if (appender.next % APPENDS_PER_TIMING === 0) {
        const calledMs = performance.now();
        await appender.one();
        timeline.onAcknowledged(APPENDS_PER_TIMING, calledMs, performance.now());
      } else {
        await appender.one();
      }
    }
  };
  return (appender, timeline) =>
    Promise.all(Array.from({ length: writers }, () => write(appender, timeline)));
}

export const awaitingBatches: Producer = async (appender, timeline) => {
  while (!timeline.isOver) {
    const first = appender.next;
    const calledMs = performance.now();
    await appender.batch();
    timeline.onAcknowledged(appender.next - first, calledMs, performance.now());
  }
};

/**
 * Awaits only its latest append, whenever more than `maxOutstanding` are waiting. Appends are
 * acknowledged in order, so that leaves none.
 */
export function runningAhead(maxOutstanding: number): Producer {
  return async (appender, timeline) => {
    while (!timeline.isOver) {
      for (let count = 0; count < maxOutstanding; count++) void appendOne(appender, timeline);
      await appendOne(appender, timeline);
    }
  };
}

function appendOne(appender: Appender, timeline: Timeline): Pending {
  return appender.next % APPENDS_PER_TIMING === 0
    ? appendTimed(appender, timeline)
    : appender.one();
}

async function appendTimed(appender: Appender, timeline: Timeline): Promise<void> {
  const calledMs = performance.now();
  await appender.one();
  timeline.onAcknowledged(APPENDS_PER_TIMING, calledMs, performance.now());
}
