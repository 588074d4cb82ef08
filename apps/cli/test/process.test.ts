// What only a real process can show: pipes, signals and files as its output.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { expect, test } from "vitest";
import {
  consumersOf,
  eventually,
  fileOf,
  launchLogctl,
  linesOf,
  logOf,
  newPath,
  numbered,
  ok,
  shell,
  valuesIn,
  withLog,
} from "./support.js";

const MANY_LINES = linesOf(numbered(100_000));

async function largeLog() {
  const dir = newPath();
  await ok(["append", dir], { input: MANY_LINES });
  return dir;
}

test("a file comes back identical through a pipeline of two logs", async () => {
  const [input, output] = [fileOf(MANY_LINES), newPath("output")];
  const script = `logctl append "$1" < "$3" &&
    logctl read "$1" --json | logctl append "$2" --json && logctl read "$2" > "$4"`;
  const result = await shell(script, newPath(), newPath(), input, output);
  expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(readFileSync(output).equals(readFileSync(input))).toBe(true);
});

test("a directory as standard input is an error", async () => {
  const result = await shell('logctl append "$1" < .', newPath());
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("directory") });
});

test("a reader that leaves early is no error", async () => {
  const result = await shell(
    '(logctl read "$1"; echo "exit $?" >&2) | head -n 1',
    await largeLog(),
  );
  expect(result).toEqual({ code: 0, stdout: "record 0\n", stderr: "exit 0\n" });
});

test("an output file that fills up is an error, and its last write is not committed", async () => {
  const dir = await logOf(["x".repeat(200_000)]);
  const result = await shell('ulimit -f 100; logctl read "$1" --consumer c > "$2"', dir, newPath());
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("Cannot write") });
  expect(await consumersOf(dir)).toMatchObject([{ position: 0 }]);
});

test("a log that cannot grow says how far it got", async () => {
  const dir = newPath();
  const { code, stderr } = await shell(
    'ulimit -f 1000; logctl append "$1" "$2"',
    dir,
    fileOf(MANY_LINES),
  );
  const count = (await valuesIn(dir)).length;
  expect(code).toBe(1);
  expect(stderr).toContain(`first line not stored is line ${count + 1} of`);
  expect(stderr).toContain(`Stored ${count.toLocaleString("en-US")} records`);
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s closes an append that waits for input", async (signal, code) => {
  const dir = await logOf([]);
  const { child, ended } = launchLogctl("append", dir);
  child.stdin.write("a\n");
  await eventually(async () => expect(await valuesIn(dir)).toEqual(["a"]));
  child.kill(signal);
  expect(await ended).toMatchObject({ code, stderr: expect.stringContaining("Stored 1 record.") });
  expect(await withLog(dir, (log) => log.durableOffset)).toBe(1);
});

test("SIGTERM ends a read whose pipe is full, which commits no more than came out", async () => {
  const dir = await largeLog();
  const { child, ended } = launchLogctl("read", dir, "--consumer", "c");
  child.stdout.pause();
  await eventually(async () => expect((await consumersOf(dir))[0].position).toBeGreaterThan(0));
  child.kill("SIGTERM");
  await once(child, "exit");
  child.stdout.resume();
  const { code, stdout } = await ended;
  expect(code).toBe(143);
  const [{ position }] = await consumersOf(dir);
  expect(stdout.startsWith(linesOf(numbered(position)))).toBe(true);
});

test("a bad line in a named pipe ends it, though the pipe stays open", async () => {
  const fifo = newPath("fifo");
  execFileSync("mkfifo", [fifo]);
  const { ended } = launchLogctl("append", newPath(), fifo, "--key", "id");
  const pipe = await open(fifo, "w");
  await pipe.write('{"id":1}\noops\n');
  expect(await ended).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Line 2 .* Stored 1/),
  });
  await pipe.close();
});
