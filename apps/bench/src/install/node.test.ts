import { expect, test, vi } from "vitest";
import { chooseNode, PINNED_NODE } from "./node.js";

const NO_SUCH_PROGRAM = `${process.execPath}-missing`;

test("the pinned release is fetched, and the current one is not", () => {
  const say = vi.fn();
  const fetch = vi.fn(() => process.execPath);
  chooseNode("current", say, fetch);
  chooseNode("pinned", say, fetch);
  expect(fetch.mock.calls).toEqual([[PINNED_NODE]]);
  expect(say).not.toHaveBeenCalled();
});

test.each([
  ["is not fetched", undefined],
  ["does not start", NO_SUCH_PROGRAM],
])("only the pinned release has a fallback, with a note, if it %s", (_, path) => {
  const say = vi.fn();
  expect(chooseNode("pinned", say, () => path)).toBe(process.execPath);
  expect(say.mock.calls).toEqual([[expect.stringContaining(`on Node ${process.versions.node}`)]]);
  expect(() => chooseNode({ version: "22" }, say, () => path)).toThrow("Node 22 cannot be");
});

test("a path must be that of a Node", () => {
  expect(() => chooseNode({ path: NO_SUCH_PROGRAM }, vi.fn())).toThrow("does not run as Node");
});
