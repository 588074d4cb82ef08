import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));

test("the notes pass from memory to the disk, and outlive a torn tail", () => {
  const output = execFileSync(process.execPath, [main], { encoding: "utf8" });
  expect(output.trimEnd().split("\n")).toEqual([
    expect.stringMatching(/^appended: [1-9]\d* bytes in memory only, 0 in the kernel only$/),
    expect.stringMatching(/^flushed: 0 bytes in memory only, [1-9]\d* in the kernel only$/),
    "synced: 0 bytes in memory only, 0 in the kernel only",
    "Reopened, and cut off a torn tail of 11 bytes.",
    expect.stringMatching(/^The note at position \d+ is "feed the starter"/),
    expect.stringMatching(/^ {2}\d+: buy flour$/),
    expect.stringMatching(/^ {2}\d+: feed the starter$/),
    expect.stringMatching(/^ {2}\d+: bake$/),
  ]);
});
