import { join } from "node:path";
import { promisify } from "node:util";
import { type Driver, loadPeer, type Pending } from "./subject.js";

type Callback<Result> = (error: Error | null, result?: Result) => void;

interface Sink {
  paused: boolean;
  write(value: Buffer): void;
  end(error?: Error | boolean): void;
}

interface Observable {
  (listener: (value: number) => void): void;
  once(listener: (value: number) => void): void;
  readonly value: number;
}

interface AppendOnlyLog {
  append(values: Buffer | Buffer[], done: Callback<number>): void;
  get(position: number, done: Callback<Buffer>): void;
  stream(options: object): { pipe(sink: Sink): void };
  /** The position of the last record that is on disk. */
  readonly since: Observable;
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

/** Waits on `since`. With appends that overlap, `onDrain` can fire before they are written. */
function writtenUpTo({ since }: AppendOnlyLog): (position: number) => Pending {
  const waiting: { position: number; resolve(): void }[] = [];
  since((written) => {
    while (waiting[0] !== undefined && waiting[0].position <= written) waiting.shift()?.resolve();
  });
  return (position) =>
    position <= since.value
      ? undefined
      : new Promise<void>((resolve) => waiting.push({ position, resolve }));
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
    await new Promise((resolve) => log.since.once(resolve));
    const written = writtenUpTo(log);
    let count = 0;
    const append = (values: Buffer | Buffer[], length: number): Pending => {
      log.append(values, rethrow);
      count += length;
      return durability === "buffer" ? undefined : written(positionOf(count - 1, recordBytes));
    };
    return {
      append: (value) => append(value, 1),
      appendBatch: ({ values }) => append(values, values.length),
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
      async close() {
        if (count > 0) await written(positionOf(count - 1, recordBytes));
        await promisify(log.close)();
      },
    };
  },
};
