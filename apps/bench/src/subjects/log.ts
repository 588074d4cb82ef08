import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Log, LogOptions } from "@log/log";
import { type Sources, Unavailable } from "../model.js";
import type { Driver, Handle } from "./subject.js";

export type LogModule = typeof import("@log/log");

/** The file in the packed project that re-exports an installed package. */
export function entryFile(packedDir: string, name: string): string {
  return join(packedDir, `${name.replace(/\W/g, "_")}.mjs`);
}

export function load<Module>({ packedDir }: Sources, name: string): Promise<Module> {
  return import(packedDir === undefined ? name : pathToFileURL(entryFile(packedDir, name)).href);
}

export function loadLog(sources: Sources): Promise<LogModule> {
  return load(sources, "@log/log");
}

export function loadTesting(sources: Sources): Promise<typeof import("@log/testing")> {
  return load(sources, "@log/testing");
}

/** Reads with `readSync` and scans with `batches`. */
export function handleOf(log: Log): Handle {
  return {
    append: (value) => log.append(value),
    appendBatch: ({ values }) => log.appendBatch(values),
    read(indexes, visit) {
      for (const index of indexes) visit(index, log.readSync(index).value);
    },
    async scan(count, visit) {
      for await (const batch of log.batches({ to: count })) {
        for (const record of batch) visit.value(record.value);
      }
    },
    sync: () => log.sync(),
    close: () => log.close(),
  };
}

/** Reads with `read` and scans with `records`: a promise for every record. */
function awaitingHandleOf(log: Log): Handle {
  return {
    ...handleOf(log),
    async read(indexes, visit) {
      for (let at = 0; at < indexes.length; at++) {
        const index = indexes[at] as number;
        visit(index, (await log.read(index)).value);
      }
    },
    async scan(count, visit) {
      for await (const record of log.records({ to: count })) visit.value(record.value);
    },
  };
}

/** Scans with `scan`, which makes no object for a record. */
function cursorHandleOf(log: Log): Handle {
  return {
    ...handleOf(log),
    scan: (count, visit) =>
      log.scan((cursor) => visit.within(cursor.bytes, cursor.valueStart, cursor.valueEnd), {
        to: count,
      }),
  };
}

/** The log may fall back to plain writes at any time, and their figure must not pass for this one. */
function mappedHandleOf(log: Log): Handle {
  return {
    ...handleOf(log),
    async close() {
      const { writes } = await log.stats();
      await log.close();
      if (writes !== "mapped") throw new Unavailable("the log cannot map its writes here");
    },
  };
}

function driver(name: string, wrap: (log: Log) => Handle, options: LogOptions): Driver {
  return {
    name,
    subject: "log",
    async open({ sources, dir, durability }) {
      const { Log } = await loadLog(sources);
      return wrap(await Log.open(dir, { durability, ...options }));
    },
  };
}

export function log(name = "@log", options: LogOptions = {}): Driver {
  return driver(name, handleOf, options);
}

export const mappedLog: Driver = {
  ...driver('@log, writes: "mapped"', mappedHandleOf, { writes: "mapped" }),
  note: "a disk error can end the process",
};

export const cursorLog = driver("@log, scan()", cursorHandleOf, {});

export function awaitingLog(name: string): Driver {
  return driver(name, awaitingHandleOf, {});
}
