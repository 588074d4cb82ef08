import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { Log } from "@log/log";
import { expect, onTestFinished, test, vi } from "vitest";
import { collect, tempDir } from "../../../tests/support.js";
import { Interruption } from "../src/failure.js";
import { run } from "../src/run.js";

export const MAIN = fileURLToPath(new URL("../dist/main.js", import.meta.url));

/** For tests of a POSIX shell, its pipes or its signals. */
export const posixTest = test.skipIf(process.platform === "win32");

export const eventually = (check) => vi.waitFor(check, { timeout: 50_000, interval: 10 });

/** A path where nothing is yet. */
export const newPath = (name = "log") => join(tempDir(), name);

export function fileOf(content, name = "input.txt") {
  const path = newPath(name);
  writeFileSync(path, content);
  return path;
}

export const numbered = (count) => Array.from({ length: count }, (_, at) => `record ${at}`);
export const linesOf = (values) => values.map((value) => `${value}\n`).join("");

/** A closed log of `records`, each a value or a whole record, appended one by one. */
export async function logOf(records, options = {}) {
  const dir = newPath();
  const log = await Log.open(dir, options);
  await Promise.all(
    records.map((one) => log.appendRecords([typeof one === "string" ? { value: one } : one])),
  );
  await log.close();
  return dir;
}

export async function withLog(dir, use, options = { readOnly: true }) {
  const log = await Log.open(dir, options);
  try {
    return await use(log);
  } finally {
    await log.close();
  }
}

export const recordsIn = (dir) => withLog(dir, (log) => collect(log.records()));
export const consumersOf = (dir) => withLog(dir, (log) => log.consumers());

export async function valuesIn(dir, encoding = "utf8") {
  return (await recordsIn(dir)).map(({ value }) => value.toString(encoding));
}

function sink(isTTY, onWrite = (_count, done) => done()) {
  const chunks = [];
  const write = (chunk, _, done) =>
    onWrite(chunks.length, (error) => {
      if (!error) chunks.push(chunk);
      done(error);
    });
  return Object.assign(new Writable({ write }), { isTTY, bytes: () => Buffer.concat(chunks) });
}

/**
 * Starts logctl in this process, which costs far less than a new one. `input` is a stream, its
 * chunks, or its one chunk. `onWrite(count, done)` decides the fate of each write to the output.
 */
export function start(args, { input = [], terminal = false, onWrite = undefined } = {}) {
  const chunks = () => [input].flat().map((chunk) => Buffer.from(chunk));
  const stdin = input instanceof Readable ? input : Readable.from(chunks());
  const [stdout, stderr] = [sink(terminal, onWrite), sink(terminal)];
  const controller = new AbortController();
  const { signal } = controller;
  const watchReader = () => () => {};
  const host = { stdin: () => stdin, stdout, stderr, isOutputFile: false, watchReader, signal };
  const ended = run(args.map(String), host).then((code) => ({
    code,
    bytes: stdout.bytes(),
    stdout: stdout.bytes().toString(),
    stderr: stderr.bytes().toString(),
  }));
  const interrupt = () => {
    controller.abort(Interruption.by("SIGINT"));
    return ended;
  };
  onTestFinished(async () => void (await interrupt()));
  return {
    ended,
    interrupt,
    stdout: () => stdout.bytes().toString(),
    stderr: () => stderr.bytes().toString(),
  };
}

export const logctl = (args, options) => start(args, options).ended;

export const latin1 = (text) => Buffer.from(text, "latin1");
export const byteByByte = (bytes) => [...Buffer.from(bytes)].map((byte) => Buffer.of(byte));

/** Appends `input` to a new log. */
export async function append(input, ...flags) {
  const dir = newPath();
  const result = await logctl(["append", dir, ...flags], { input });
  return { ...result, dir, values: await valuesIn(dir) };
}

/** The output of a command that must succeed without a word. */
export async function ok(args, options) {
  const { code, stderr, stdout } = await logctl(args, options);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout;
}

export const report = async (...args) => JSON.parse(await ok([...args, "--json"]));

/** Starts a real process. */
export function launch(command, args, options = {}) {
  const child = spawn(command, args, options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...seen }));
  return { child, seen, ended };
}

export const launchLogctl = (...args) => launch(process.execPath, [MAIN, ...args]);

/** Runs a shell script in which `logctl` is the built program and `$1`... are `args`. */
export function launchShell(script, ...args) {
  const env = { ...process.env, NODE: process.execPath, MAIN };
  const whole = `logctl() { "$NODE" "$MAIN" "$@"; }\n${script}`;
  return launch("sh", ["-c", whole, "sh", ...args], { env });
}

export const shell = (script, ...args) => launchShell(script, ...args).ended;
