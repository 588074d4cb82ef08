import type { Sources } from "../../model.js";
import { load } from "../log.js";
import type { Driver } from "../subject.js";
import type { SharedDriver } from "./subject.js";

export function loadShared(sources: Sources): Promise<typeof import("@log/shared")> {
  return load(sources, "@log/shared");
}

export const sharedLog: SharedDriver = {
  name: "@log",
  subject: "log",
  async open({ sources, dir, durability }) {
    const log = await (await loadShared(sources)).SharedLog.open(dir, { durability });
    return {
      append: (value) => log.append(value),
      async count() {
        let count = 0;
        for await (const batch of log.batches()) count += batch.length;
        return count;
      },
      close: () => log.close(),
    };
  },
};

/** The only handle on its log, and so the one that writes. */
export function holder(name: string): Driver {
  return {
    name,
    subject: "log",
    async open({ sources, dir, durability }) {
      const log = await (await loadShared(sources)).SharedLog.open(dir, { durability });
      if (!log.isHolder) throw new Error("The only handle is not the holder.");
      return {
        append: (value) => log.append(value),
        appendBatch: ({ values }) => log.appendBatch(values),
        async read(indexes, visit) {
          for (const index of indexes) visit(index, (await log.read(index)).value);
        },
        async scan(count, visit) {
          for await (const record of log.records({ to: count })) visit.value(record.value);
        },
        close: () => log.close(),
      };
    },
  };
}
