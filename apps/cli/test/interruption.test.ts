import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { logctl, logOf, newPath, numbered, ok, report, start, valuesIn } from "./support.js";

const keyedLog = () =>
  logOf(
    numbered(200).map((value, at) => ({ value, key: `${at % 10}` })),
    { segmentBytes: 1024 },
  );
const stopped = (rest) => ({
  code: 130,
  stderr: expect.stringMatching(new RegExp(`^logctl: Stopped by SIGINT\\. ${rest}\n$`)),
});

test.each([
  ["verify", "Verifying was \\d+% done. There is no verdict.*"],
  ["compact", "Compacting was \\d+% done. It had freed 0 B.* Run compact again.*"],
  ["trim --before 100", "Nothing was trimmed."],
  ["read", "Printed no records."],
  ["tail", "Printed no records."],
])("%s says what it had done, and has lost nothing", async (command, rest) => {
  const dir = await keyedLog();
  expect(await start([...command.split(" "), dir]).interrupt()).toMatchObject(stopped(rest));
  expect(await valuesIn(dir)).toEqual(numbered(200));
});

test("backup says that there is none", async () => {
  const [dir, target] = [await keyedLog(), newPath()];
  const result = await start(["backup", dir, target]).interrupt();
  expect(result).toMatchObject(stopped("Copying was \\d+% done. There is no backup in .*"));
  expect(existsSync(join(target, "log.manifest"))).toBe(false);
  await ok(["backup", dir, target]);
});

test("repair says that the damage is still there", async () => {
  const dir = await keyedLog();
  const path = join(dir, (await report("stat", dir)).segments[0].file);
  writeFileSync(path, readFileSync(path).fill(0, 200, 210));
  const result = await start(["repair", dir]).interrupt();
  expect(result).toMatchObject(stopped("Repairing was \\d+% done. The log is as it was.*"));
  expect(await logctl(["verify", dir])).toMatchObject({ code: 3 });
});

const READS = ["read", "read --reverse", "tail -n 150", "tail -n 150 --reverse"];

test.each(READS)("%s says how to get the rest", async (command) => {
  const args = [...command.split(" "), await keyedLog()];
  const onWrite = (count, done) => (count < 2 ? done() : running.interrupt());
  const running = start(args, { onWrite });
  const result = await running.ended;
  const count = result.stdout.split("\n").length - 1;
  expect(result).toMatchObject(stopped(`Printed ${count} records. To go on from there, use .*`));
  const rest = /use (.*)\./.exec(result.stderr)[1].split(" ");
  expect(result.stdout + (await ok([...args, ...rest]))).toBe(await ok(args));
});

test("a verb that is stopped at its report says that the work was done", async () => {
  const dir = await keyedLog();
  const running = start(["trim", dir, "--before", 100], { onWrite: () => running.interrupt() });
  expect(await running.ended).toMatchObject(stopped("The work was done.*"));
  expect(await valuesIn(dir)).toHaveLength(100);
});
