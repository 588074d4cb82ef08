// The other side of elsewhere.ts.
import { writeSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { runInNewContext, runInThisContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import * as api from "@log/log";

const { source, input } = workerData ?? JSON.parse(process.argv[2]);

/** Synchronous, so that what was sent before a kill arrives. It keeps nothing alive. */
function send(message) {
  if (parentPort) parentPort.postMessage(message);
  else writeSync(1, `${JSON.stringify(message)}\n`);
}

/** What the heap and all buffers hold, after a collection. */
function heldBytes() {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  // Buffers that one collection finds are freed by the time that the next is over.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const textAt = (offset) => `record ${offset} `.padEnd(100, ".");
const stayAlive = () => setInterval(() => {}, 60_000);

await runInThisContext(`(${source})`)({ ...api, input, send, textAt, stayAlive, heldBytes });
