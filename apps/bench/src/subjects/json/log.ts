import type { CartEvent } from "../../work/events.js";
import { loadLog } from "../log.js";
import type { JsonDriver } from "./subject.js";

export const jsonLog: JsonDriver = {
  name: "@log",
  subject: "log",
  async open({ sources, dir, durability }) {
    const { Log, json } = await loadLog(sources);
    const log = await Log.open(dir, { durability, codec: json<CartEvent>() });
    return {
      appendBatch: (events) => log.appendRecords(events),
      async scan(count, visit) {
        for await (const batch of log.batches({ to: count })) {
          for (const { key, value } of batch) visit(key?.toString(), value);
        }
      },
      close: () => log.close(),
    };
  },
};
