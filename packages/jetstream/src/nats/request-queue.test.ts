import { expect, test, vi } from "vitest";
import { noAnswer } from "./errors.js";
import { RequestQueue } from "./request-queue.js";

/** A queue whose requests the test answers. */
function queueOf(maxInFlight) {
  const queue = new RequestQueue(maxInFlight);
  const sent = [];
  const send = () => new Promise((resolve, reject) => sent.push({ resolve, reject }));
  const run = (key?) => queue.run(send, key).catch((error) => error);
  const untilSent = (count) =>
    vi.waitUntil(() => sent.length >= count, { timeout: 50_000, interval: 1 });
  return { sent, run, untilSent };
}

test("calls share a request until it is sent, and never after", async () => {
  const { sent, run, untilSent } = queueOf(2);
  const early = [run("a"), run("a")];
  await untilSent(1);
  const late = run("a");
  await untilSent(2);
  for (const [at, { resolve }] of sent.entries()) resolve(at);
  expect(await Promise.all([...early, late])).toEqual([0, 0, 1]);
});

test("a silent server fails the whole queue at the first timeout", async () => {
  const { sent, run, untilSent } = queueOf(1);
  const calls = [run(), run(), run("a")];
  await untilSent(1);
  const error = noAnswer("s");
  sent[0].reject(error);
  expect([await Promise.all(calls), sent.length]).toEqual([[error, error, error], 1]);

  const again = run("a");
  await untilSent(2);
  sent[1].resolve("back");
  expect(await again).toBe("back");
});

test("one lost request among answered ones fails alone", async () => {
  const { sent, run, untilSent } = queueOf(2);
  const calls = [run(), run(), run(), run()];
  await untilSent(2);
  sent[1].resolve(1);
  await untilSent(3);
  const error = noAnswer("s");
  sent[0].reject(error);
  await untilSent(4);
  sent[2].resolve(2);
  sent[3].resolve(3);
  expect(await Promise.all(calls)).toEqual([error, 1, 2, 3]);
});
