// Runs a function in another process or thread. It travels as source text, so it can use nothing
// but its argument: the exports of @log/log, `input`, and `send` for messages to the test.
import { spawn } from "node:child_process";
import { on, once } from "node:events";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { onTestFinished } from "vitest";

const RUNNER = fileURLToPath(new URL("runner.mjs", import.meta.url));

export function inProcess(program, input) {
  const child = spawn(process.execPath, [RUNNER, JSON.stringify({ source: `${program}`, input })], {
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stderr = text(child.stderr);
  const exited = once(child, "exit").then(async ([code, signal]) => {
    return { code, signal, stderr: await stderr };
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const read = async () => {
    const { done, value } = await lines.next();
    return done ? undefined : { message: JSON.parse(value) };
  };
  return { ...handleOf(read, exited, () => child.kill("SIGKILL")), pid: child.pid };
}

export function inThread(program, input) {
  const worker = new Worker(RUNNER, { workerData: { source: `${program}`, input } });
  const messages = on(worker, "message", { close: ["exit"] });
  const exited = new Promise((resolve) => {
    worker.on("exit", (code) => resolve({ code, signal: null, stderr: "" }));
  });
  const read = async () => {
    const { done, value } = await messages.next();
    return done ? undefined : { message: value[0] };
  };
  return handleOf(read, exited, () => worker.terminate());
}

export const PLACES = { process: inProcess, thread: inThread };

function handleOf(read, exited, stop) {
  const kill = () => {
    stop();
    return exited;
  };
  onTestFinished(kill);
  return {
    exited,
    kill,
    /** The next message. */
    async next() {
      const item = await read();
      if (item !== undefined) return item.message;
      throw new Error(`It ended without a message: ${JSON.stringify(await exited)}`);
    },
    /** The messages from here to its end. */
    async rest() {
      const messages = [];
      for (let item = await read(); item; item = await read()) messages.push(item.message);
      return messages;
    },
  };
}
