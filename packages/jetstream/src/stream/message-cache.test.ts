import { expect, test } from "vitest";
import { MessageCache } from "./message-cache.js";

const messagesAt = (sequences, data = Buffer.alloc(0)) =>
  sequences.map((sequence) => ({ sequence, data }));
const sequencesOf = (messages) => messages.map(({ sequence }) => sequence);

test("it joins pulls, steps over deleted messages, and stops at what was never pulled", () => {
  const cache = new MessageCache();
  cache.add(3, messagesAt([2, 3, 6]));
  cache.add(7, messagesAt([7]));
  cache.add(9, messagesAt([9]));
  expect(sequencesOf(cache.get(3, 0))).toEqual([3, 6, 7]);
  expect(cache.get(2, 0)).toEqual([]);
  expect(cache.get(3, 1)).toEqual([]);
});

test.each([
  [1, 4096],
  [1 << 20, 8],
])("of messages of %i bytes it keeps the last %i", (sizeBytes, kept) => {
  const [cache, data] = [new MessageCache(), Buffer.alloc(sizeBytes)];
  for (let at = 0; at < 3 * kept; at++) cache.add(at, messagesAt([at], data));
  expect(cache.get(2 * kept - 1, 0)).toEqual([]);
  expect(cache.get(2 * kept, 0)[0].sequence).toBe(2 * kept);
});
