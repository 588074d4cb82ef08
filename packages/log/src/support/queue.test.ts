import { expect, test } from "vitest";
import { Queue } from "./queue.js";

test("it keeps its order while it grows, drains and reclaims its front", () => {
  const queue = new Queue();
  const taken = [];
  const take = () => {
    taken.push(queue.first);
    queue.dropFirst();
  };
  for (let item = 0; item < 30_000; item++) {
    queue.push(item);
    if (item % 3 !== 0) take();
  }
  expect(queue.last).toBe(29_999);
  while (queue.first !== undefined) take();
  expect(taken).toEqual(Array.from({ length: 30_000 }, (_, item) => item));
});

test("it is usable after being emptied from either end, or cleared", () => {
  const queue = new Queue();
  for (const empty of [() => queue.dropLast(), () => queue.dropFirst(), () => queue.clear()]) {
    queue.push("a");
    queue.push("b");
    expect([queue.first, queue.last]).toEqual(["a", "b"]);
    queue.dropFirst();
    empty();
    expect([queue.first, queue.last]).toEqual([undefined, undefined]);
  }
});
