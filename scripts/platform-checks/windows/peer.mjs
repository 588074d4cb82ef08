// Usage: a child with a channel to its parent, as `peer.mjs <role> <directory>`.
import { once } from "node:events";
import { openSync } from "node:fs";
import { join } from "node:path";
import { Log, utf8 } from "commit-log";
import { SharedLog } from "commit-log/shared";
import { keyAt, SEGMENT_BYTES, textAt } from "./support.mjs";

const [, , role = "", dir = ""] = process.argv;
const tell = (/** @type {unknown} */ message) => process.send?.(message);
const openToRead = () => Log.open(dir, { codec: utf8(), readOnly: true });

/** @type {Record<string, () => Promise<unknown>>} */
const roles = {
  async secondWriter() {
    tell(
      await Log.open(dir).then(
        () => "opened",
        ({ code }) => code,
      ),
    );
  },

  /** Checks each record, commits now and then, and reports the offset of "end". */
  async follower() {
    const log = await openToRead();
    const consumer = await log.consumer("follower");
    tell("following");
    let next = 0;
    for await (const { offset, value } of consumer.records({ follow: true })) {
      if (value === "end") break;
      if (offset !== next++ || value !== textAt(offset)) throw new Error(`Wrong at ${offset}.`);
      if (offset % 500 === 0) await consumer.commit(next);
    }
    await log.close();
    tell(next);
  },

  /** Reads every record by its offset whenever it is asked, which maps the segments. */
  async reader() {
    const log = await openToRead();
    for (;;) {
      let count = 0;
      for await (const { offset } of log.records()) {
        if (log.readSync(offset).value === textAt(offset)) count++;
      }
      tell(count);
      await once(process, "message");
    }
  },

  /** Appends, trims and compacts until it is killed, and reports how far it is acknowledged. */
  async victim() {
    const log = await Log.open(dir, { codec: utf8(), segmentBytes: SEGMENT_BYTES });
    for (let offset = log.nextOffset; ; offset++) {
      await log.append(textAt(offset), { key: keyAt(offset) });
      if (offset % 50 === 0) tell(offset);
      if (offset % 700 === 0) void log.compact();
      if (offset % 900 === 0) void log.truncateBefore(Math.max(0, offset - 1500));
    }
  },

  async sharedHolder() {
    const log = await SharedLog.open(dir, { segmentBytes: SEGMENT_BYTES });
    tell(log.isHolder);
    await once(process, "message");
  },

  async manifestHolder() {
    openSync(join(dir, "log.manifest"), "r");
    tell("holding");
    await once(process, "message");
  },
};

await roles[role]?.();
