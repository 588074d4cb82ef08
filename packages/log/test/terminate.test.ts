import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { tempDir } from "../../../tests/support.js";

const entry = new URL("../dist/index.js", import.meta.url).href;

// In a process of its own, since the failure is an abort.
const PROGRAM = `
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
const { Log } = await import(${JSON.stringify(entry)});

if (isMainThread) {
  for (let delayMs = 0; delayMs < 40; delayMs += 2) {
    const worker = new Worker(new URL(import.meta.url), { workerData: "log-" + delayMs });
    await once(worker, "message");
    await sleep(delayMs);
    await worker.terminate();
    await (await Log.open("log-" + delayMs)).close();
  }
  const worker = new Worker(new URL(import.meta.url), { workerData: "last" });
  await once(worker, "message");
  console.log((await once(worker, "message"))[0]);
  await worker.terminate();
} else {
  parentPort.postMessage("opening");
  const log = await Log.open(workerData, { segmentBytes: 1024 });
  parentPort.postMessage((await log.stats()).mapping);
  for (;;) await log.read(await log.append("x".repeat(400)));
}
`;

test("terminating a worker as it opens or rolls a log harms neither process nor log", async () => {
  const cwd = tempDir();
  writeFileSync(join(cwd, "main.mjs"), PROGRAM);
  const { stdout } = await promisify(execFile)(process.execPath, ["main.mjs"], { cwd });
  expect(stdout).toBe("none\n");
});
