import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Log } from "@log/log";
import { expect, test } from "vitest";
import { IS_WINDOWS, tempDir } from "../../../tests/support.js";
import { checkLines, planJob } from "../src/job.js";

const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

function start(args, files = {}) {
  const [home, scratch] = [tempDir(), tempDir()];
  for (const [name, content] of Object.entries(files)) writeFileSync(join(home, name), content);
  const env = { ...process.env, INIT_CWD: home, TMPDIR: scratch, TEMP: scratch };
  const child = spawn(process.execPath, [MAIN, ...args], { env });
  let stdout = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    stdout += chunk;
  });
  const ended = Promise.all([once(child, "close"), text(child.stderr)]).then(
    ([[code], stderr]) => ({
      code,
      stdout,
      stderr,
      leftovers: readdirSync(scratch),
    }),
  );
  return { child, ended };
}

test("takes generated events through a kill, and cleans up", async () => {
  const { stdout, ...rest } = await start([]).ended;
  expect(rest).toEqual({ code: 0, stderr: "", leftovers: [] });
  const number = (pattern) => Number(pattern.exec(stdout)[1].replaceAll(",", ""));
  const acknowledged = number(/SIGKILL came after ([\d,]+)/);
  expect(acknowledged).toBeGreaterThan(0);
  expect(acknowledged).toBeLessThan(number(/([\d,]+) lines/));
  expect(number(/Opened in .* with ([\d,]+)/)).toBeGreaterThanOrEqual(acknowledged);
  expect(number(/(\d+) segments/)).toBeGreaterThan(3);
  expect(stdout).toMatch(/199999 {2}\{"type":"order.shipped","order":49999,/);
});

test.each([
  ["one line", "only", "0  only\n"],
  ["CRLF, a blank line and an escape", "a\r\n\r\n\x1b[2J", "0  a\n   1  \n   2  \\u001b[2J\n"],
])("takes a file with %s, relative to where npm was run", async (_, content, shown) => {
  const { stdout, ...rest } = await start(["in.txt"], { "in.txt": content }).ended;
  expect(rest).toEqual({ code: 0, stderr: "", leftovers: [] });
  expect(stdout).toContain(shown);
});

test.each([
  ["missing.txt", /There is no file .*missing.txt/],
  [".", /is not a regular file/],
  ["empty.txt", /is empty/],
])("refuses %s", async (name, message) => {
  const stderr = expect.stringMatching(message);
  const result = await start([name], { "empty.txt": "" }).ended;
  expect(result).toEqual({ code: 1, stdout: "", stderr, leftovers: [] });
});

// On Windows one process cannot send another a signal that it may handle.
test.skipIf(IS_WINDOWS)("cleans up after Ctrl-C", async () => {
  const { child, ended } = start([]);
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 130, stderr: "", leftovers: [] });
});

test("its check notices a wrong record and a missing one", async () => {
  const dir = tempDir();
  writeFileSync(join(dir, "in.txt"), "a\nb\n");
  const job = await planJob(join(dir, "in.txt"), join(dir, "log"));
  const log = await Log.open(job.dir);
  await log.append("a");
  await expect(checkLines(log, job, 2)).rejects.toThrow("Offset 1 is missing");
  await log.append("c");
  await expect(checkLines(log, job, 2)).rejects.toThrow("Offset 1 is not line 2");
  await log.close();
});
