import { expect, test } from "vitest";
import { Appender } from "./loops.js";
import { APPENDS_PER_TIMING, awaitingBatches, awaitingWriters, runningAhead } from "./producers.js";
import { Records } from "./records.js";

test.each([
  ["awaiting writers", awaitingWriters(8), 8],
  ["awaiting batches", awaitingBatches, 1],
  ["a producer that runs ahead", runningAhead(100), 101],
])("%s: appends are counted, and only so many wait", async (_, produce, expectedMost) => {
  let [waiting, most, counted] = [0, 0, 0];
  const append = async () => {
    most = Math.max(most, ++waiting);
    await new Promise(setImmediate);
    waiting--;
  };
  const timeline = {
    isOver: false,
    onAcknowledged(records) {
      counted += records;
      timeline.isOver = counted >= 3000;
    },
  };
  const appender = new Appender({ append, appendBatch: append }, new Records());
  await produce(appender, timeline);
  expect({ waiting, most }).toEqual({ waiting: 0, most: expectedMost });
  expect(Math.abs(counted - appender.next)).toBeLessThan(APPENDS_PER_TIMING);
});
