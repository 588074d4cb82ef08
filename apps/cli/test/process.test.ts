// What only a real process can show: pipes, signals and files as its output.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import {
  consumersOf,
  eventually,
  fileOf,
  launch,
  launchLogctl,
  launchShell,
  linesOf,
  logOf,
  MAIN,
  newPath,
  numbered,
  ok,
  posixTest,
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

posixTest("a file comes back identical through a pipeline of two logs", async () => {
  const [input, output] = [fileOf(MANY_LINES), newPath("output")];
  const script = `logctl append "$1" < "$3" &&
    logctl read "$1" --json | logctl append "$2" --json && logctl read "$2" > "$4"`;
  const result = await shell(script, newPath(), newPath(), input, output);
  expect(result).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(readFileSync(output).equals(readFileSync(input))).toBe(true);
});

posixTest("a directory as standard input is an error", async () => {
  const result = await shell('logctl append "$1" < .', newPath());
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("directory") });
});

posixTest("a reader that leaves early is no error", async () => {
  const result = await shell(
    '(logctl read "$1"; echo "exit $?" >&2) | head -n 1',
    await largeLog(),
  );
  expect(result).toEqual({ code: 0, stdout: "record 0\n", stderr: "exit 0\n" });
});

posixTest(
  "an output file that fills up is an error, and its last write is not committed",
  async () => {
    const dir = await logOf(["x".repeat(200_000)]);
    const result = await shell(
      'ulimit -f 100; logctl read "$1" --consumer c > "$2"',
      dir,
      newPath(),
    );
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("Cannot write") });
    expect(await consumersOf(dir)).toMatchObject([{ position: 0 }]);
  },
);

posixTest("a log that cannot grow says how far it got", async () => {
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

posixTest.each([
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

posixTest(
  "SIGTERM ends a read whose pipe is full, which commits no more than came out",
  async () => {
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
  },
);

posixTest("a bad line in a named pipe ends it, though the pipe stays open", async () => {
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

test("a copy goes from one process to another, with no shell", async () => {
  const [source, target] = [await largeLog(), newPath()];
  const reader = launchLogctl("read", source, "--json", "--bounds");
  const writer = launchLogctl("append", target, "--json");
  reader.child.stdout.pipe(writer.child.stdin);
  expect(await writer.ended).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(linesOf(await valuesIn(target))).toBe(MANY_LINES);
});

test("it works where the standard streams refuse fstat and Node's own streams", async () => {
  // Node 22 and 24 ask for process.stderr as they load all of node:util for an import. If it refuses
  // then, the process ends before any of logctl has run, so that load comes first here.
  const sabotage = fileOf(
    `const fs = require("node:fs");
    Object.values(require("node:util"));
    const { fstatSync } = fs;
    const refuse = () => { throw Object.assign(new Error("EBADF"), { code: "EBADF" }); };
    fs.fstatSync = (fd, options) => (fd <= 2 ? refuse() : fstatSync(fd, options));
    require("node:module").syncBuiltinESMExports();
    for (const name of ["stdin", "stdout", "stderr"]) Object.defineProperty(process, name, { get: refuse });
    process.on("exit", () => process.stderr);`,
    "sabotage.cjs",
  );
  const run = (...args) => launch(process.execPath, ["--require", sabotage, MAIN, ...args]);
  const dir = newPath();
  const appending = run("append", dir);
  appending.child.stdin.end("a\n");
  expect(await appending.ended).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(await run("read", dir).ended).toEqual({ code: 0, stdout: "a\n", stderr: "" });
  const stderr = expect.stringContaining("no log");
  expect(await run("read", newPath()).ended).toMatchObject({ code: 4, stderr });
});

posixTest.each([
  ["head", "head -n 1", "a\n"],
  ["a reader that has left before it starts", "true", ""],
])("tail -f of a quiet log ends with %s", async (_, reader, stdout) => {
  const dir = await logOf(stdout === "" ? [] : ["a", "b"]);
  const result = await shell(`(logctl tail -f "$1"; echo "exit $?" >&2) | ${reader}`, dir);
  expect(result).toEqual({ code: 0, stdout, stderr: "exit 0\n" });
});

posixTest("tail -f stays for a slow reader of a pipe, and gives it the records alone", async () => {
  const dir = await largeLog();
  const script = 'logctl tail -f --from 0 "$1" | { sleep 1; head -n 100001; }';
  const { seen, ended } = launchShell(script, dir);
  await eventually(() => expect(seen.stdout.length).toBeGreaterThan(MANY_LINES.length - 10_000));
  await ok(["append", dir], { input: "late" });
  const { code, stdout, stderr } = await ended;
  expect([code, stderr, stdout === `${MANY_LINES}late\n`]).toEqual([0, "", true]);
});

posixTest("tail -f ends with the reader of a named pipe", async () => {
  const script = 'mkfifo "$2"; head -n 1 "$2" & logctl tail -f "$1" > "$2"';
  const result = await shell(script, await logOf(["a"]), newPath("fifo"));
  expect(result).toEqual({ code: 0, stdout: "a\n", stderr: "" });
});

posixTest("tail -f ends with the reader of a socket, and frees its consumer", async () => {
  const dir = await logOf(["a"]);
  const { child, seen, ended } = launchLogctl("tail", "-f", dir, "--consumer", "c");
  await eventually(async () => expect(await consumersOf(dir)).toMatchObject([{ position: 1 }]));
  await eventually(() => expect(seen.stdout).toBe("a\n"));
  child.stdout.destroy();
  expect(await ended).toEqual({ code: 0, stdout: "a\n", stderr: "" });
  expect(await ok(["read", dir, "--consumer", "c"])).toBe("");
});

posixTest(
  "tail -f outlasts a TCP peer that has stopped sending, and ends at its reset",
  async () => {
    const dir = await logOf([]);
    const server = createServer({ pauseOnConnect: true }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const peer = connect({ host: "127.0.0.1", port: server.address().port });
    const [socket] = await once(server, "connection");
    const stdio = ["ignore", socket, "ignore"];
    const child = spawn(process.execPath, [MAIN, "tail", "-f", dir], { stdio });
    onTestFinished(() => void child.kill("SIGKILL"));
    socket.destroy();
    await once(peer.end(), "finish");
    await ok(["append", dir], { input: "a" });
    expect(String(await once(peer, "data"))).toBe("a\n");
    peer.resetAndDestroy();
    expect(await once(child, "exit")).toEqual([0, null]);
  },
);

posixTest("SIGTERM ends a read whose errors go into the same full pipe", async () => {
  const dir = await largeLog();
  const script = 'exec "$NODE" "$MAIN" read "$1" --consumer c 2>&1';
  const { child } = launchShell(script, dir);
  child.stdout.pause();
  await eventually(async () => expect((await consumersOf(dir))[0].position).toBeGreaterThan(0));
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([143, null]);
});
