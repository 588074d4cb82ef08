import type { KeyedEvent } from "../../work/events.js";
import { openEntries, rocksdb } from "../rocksdb.js";
import type { JsonDriver } from "./subject.js";

/** Its entries have no keys, so each holds `{ key, value }`. */
export const jsonRocksdb: JsonDriver = {
  ...rocksdb,
  async open(setup) {
    const entries = openEntries(setup);
    return {
      appendBatch: (events) =>
        entries.commit(events.map((event) => Buffer.from(JSON.stringify(event)))),
      scan: (count, visit) =>
        entries.scan(count, (data) => {
          const { key, value }: KeyedEvent = JSON.parse(data.toString());
          visit(key, value);
        }),
      close: entries.close,
    };
  },
};
