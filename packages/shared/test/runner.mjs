// The other side of `elsewhere`.
import { runInThisContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { utf8 } from "@log/log";
import { SharedLog } from "@log/shared";

const { source, input } = workerData ?? JSON.parse(process.argv[2]);
const send = (message) => (parentPort ? parentPort.postMessage(message) : process.send(message));
const stayAlive = () => setInterval(() => {}, 60_000);

await runInThisContext(`(${source})`)({ SharedLog, utf8, input, send, stayAlive });
