import { createRequire } from "node:module";
import * as timers from "node:timers/promises";
import { expect, test } from "vitest";
import { Sandbox } from "./sandbox.js";

test("a sandbox leaves no fake timer behind, on which a later job would wait for ever", async () => {
  const real = createRequire(import.meta.url)("node:timers/promises").setTimeout;
  await Sandbox.enter(async () => {});
  expect(timers.setTimeout).toBe(real);
});
