// Usage: <runtime> roles.mjs <role> <dir>. One process's part in a check, on the installed package.
import { once } from "node:events";
import { exercise } from "./exercise.cjs";
import { repack } from "./repack.cjs";

const PACKAGE = "commit-log";
const RECORDS = 200;

/** @type {typeof import("@log/log")} */
const library = await import(PACKAGE);
const { Log, LogError, utf8 } = library;
const [, , role = "", dir = ""] = process.argv;
const options = { codec: utf8(), segmentBytes: 4096 };

/** @type {Record<string, () => Promise<unknown>>} */
const ROLES = {
  exercise: () => exercise(library, dir),
  repack: () => repack(library, dir).then(() => "repacked"),
  /** Holds the log, appends once it is given a line, and waits to be killed. */
  async write() {
    const log = await Log.open(dir, options);
    console.log("open");
    await once(process.stdin, "data");
    for (let n = 0; n < RECORDS; n++) await log.append(`record ${n}`.padEnd(100));
    return once(process.stdin, "end");
  },
  /** Nothing but the follower keeps this process alive. */
  async follow() {
    const log = await Log.open(dir, { ...options, readOnly: true });
    console.log("open");
    let last = "";
    for await (const { offset, value } of log.records({ follow: true })) {
      last = value.trim();
      if (offset === RECORDS - 1) break;
    }
    await log.close();
    return last;
  },
  append: () => tryOpen({}, (log) => log.append("one more")),
  /** More syncs at once than koffi would take. */
  commit: () =>
    tryOpen({}, async (log) => {
      const names = Array.from({ length: 300 }, (_, n) => `consumer ${n}`);
      const consumers = await Promise.all(names.map((name) => log.consumer(name)));
      return (await Promise.all(consumers.map((consumer) => consumer.commit(1)))).length;
    }),
  read: () => tryOpen({ readOnly: true }, async (log) => (await log.read(0)).value),
};

/**
 * Resolves to what `use` does, or to the code and message of the log's refusal.
 * @param {{ readOnly?: boolean }} how
 * @param {(log: import("@log/log").Log<string>) => Promise<unknown>} use
 */
async function tryOpen(how, use) {
  try {
    const log = await Log.open(dir, { ...options, ...how });
    return await use(log).finally(() => log.close());
  } catch (error) {
    if (error instanceof LogError) return `${error.code}: ${error.message}`;
    throw error;
  }
}

console.log(String(await ROLES[role]?.()));
