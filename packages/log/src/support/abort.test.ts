import { getEventListeners } from "node:events";
import { expect, test, vi } from "vitest";
import { onAbort } from "./abort.js";

test("any number of listeners take one place on the signal, and none once they have left", () => {
  const controller = new AbortController();
  const listener = vi.fn();
  const leaves = Array.from({ length: 50 }, () => onAbort(controller.signal, listener));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  for (const leave of leaves.slice(0, 20)) leave();
  controller.abort();
  expect(listener).toHaveBeenCalledTimes(30);
  for (const leave of leaves) leave();
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
});
