import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { Tally } from "./tally.js";

test("every message is delivered, though the holder and the worker are killed", async () => {
  const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [main], {
    timeout: 50_000,
  });
  expect(stderr).toBe("");
  expect(stdout).toContain("All 240 were delivered");
  expect(stdout).toContain("A dead letter, to nobody: Error: no such address");
});

test("the tally takes a repeat, and refuses a message that overtakes another", () => {
  const tally = new Tally();
  for (const n of [0, 1, 0]) tally.add({ to: "ada", n });
  expect(tally).toMatchObject({ delivered: 2, repeats: 1 });
  expect(() => tally.add({ to: "ada", n: 3 })).toThrow("before message 2");
});
