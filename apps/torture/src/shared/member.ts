// A process, or a worker thread in one, that appends to the shared log and does as it is told.
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { type Brief, type Order, report } from "./protocol.js";
import { Writer } from "./writer.js";

const brief: Brief = isMainThread ? JSON.parse(process.argv[2] ?? "") : workerData;
let writer: Writer | undefined;

async function open(handle: number): Promise<void> {
  writer = await Writer.open(brief, handle);
  report({ name: "opened", handle });
}

async function obey({ id, handle, command }: Order): Promise<void> {
  const own = writer;
  if (own?.handle !== handle) return;
  if (command.name === "rush") return own.rush();
  if (command.name === "probe") await own.makeCall();
  if (command.name === "compact") await own.compact();
  if (command.name === "trim") await own.log.truncateBefore(command.offset);
  if (command.name === "close") {
    await own.close();
    if (command.successor !== undefined) await open(command.successor);
  }
  report({ name: "done", id, isHolder: command.name === "probe" && own.log.isHolder });
}

if (isMainThread) {
  const { threadHandle } = brief;
  const thread =
    threadHandle === undefined
      ? undefined
      : new Worker(new URL(import.meta.url), { workerData: { ...brief, handle: threadHandle } });
  process.on("message", (order: Order) => {
    thread?.postMessage(order);
    return obey(order);
  });
  // However the killer ends, this channel closes.
  process.on("disconnect", () => process.exit());
} else {
  parentPort?.on("message", obey);
}
await open(brief.handle);
