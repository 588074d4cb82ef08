import { join } from "node:path";
import { promisify } from "node:util";
import { type Driver, loadPeer, type Pending } from "./subject.js";

type Callback<Result> = (error: Error | null, result?: Result) => void;

interface Sink {
  paused: boolean;
  write(value: Buffer): void;
  end(error?: Error | boolean): void;
}

interface AppendOnlyLog {
  append(values: Buffer | Buffer[], done: Callback<number>): void;
  get(position: number, done: Callback<Buffer>): void;
  stream(options: object): { pipe(sink: Sink): void };
  onDrain(done: () => void): void;
  close(done: Callback<void>): void;
}

const BLOCK_BYTES = 65536;
const LENGTH_BYTES = 2;

/** It addresses records by position, which its users keep in an index. Here it is worked out. */
function positionOf(index: number, recordBytes: number): number {
  const entryBytes = LENGTH_BYTES + recordBytes;
  const perBlock = Math.floor((BLOCK_BYTES - LENGTH_BYTES) / entryBytes);
  return Math.floor(index / perBlock) * BLOCK_BYTES + (index % perBlock) * entryBytes;
}

function rethrow(error: Error | null): void {
  if (error) throw error;
}

/** A cached block answers before `get` returns, and then no promise is made. */
function get(log: AppendOnlyLog, position: number): Buffer | Promise<Buffer | undefined> {
  let found: Buffer | undefined;
  let deliver = (value: Buffer | undefined) => {
    found = value;
  };
  log.get(position, (error, value) => {
    rethrow(error);
    deliver(value);
  });
  return (
    found ??
    new Promise((resolve) => {
      deliver = resolve;
    })
  );
}

export const appendOnly: Driver = {
  name: "async-append-only-log",
  subject: "async-append-only-log",
  note: "no checksums",
  async open({ sources, dir, durability, recordBytes }) {
    const open = loadPeer<(path: string, options: object) => AppendOnlyLog>(
      sources,
      "async-append-only-log",
    );
    // The shortest delay before a write: it takes 0 to mean its default of 250 ms.
    const log = open(join(dir, "records"), { blockSize: BLOCK_BYTES, writeTimeout: 1 });
    const drain = () => new Promise<void>((resolve) => log.onDrain(resolve));
    const append = (values: Buffer | Buffer[]): Pending => {
      log.append(values, rethrow);
      return durability === "buffer" ? undefined : drain();
    };
    await drain();
    return {
      append,
      appendBatch: ({ values }) => append(values),
      async read(indexes, visit) {
        for (const index of indexes) {
          const found = get(log, positionOf(index, recordBytes));
          visit(index, found instanceof Promise ? await found : found);
        }
      },
      scan: (limit, visit) =>
        new Promise<void>((resolve, reject) => {
          log.stream({ offsets: false, lt: positionOf(limit, recordBytes) }).pipe({
            paused: false,
            write: visit.value,
            end: (error) => (error instanceof Error ? reject(error) : resolve()),
          });
        }),
      close: promisify(log.close),
    };
  },
};
