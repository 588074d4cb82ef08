import { type Driver, loadPeer } from "./subject.js";

interface Database {
  open(): Promise<void>;
  put(key: string, value: Buffer, options?: object): Promise<void>;
  batch(): { put(key: string, value: Buffer): unknown; write(options?: object): Promise<void> };
  getSync(key: string): Buffer | undefined;
  values(options: object): { nextv(size: number): Promise<Buffer[]>; close(): Promise<void> };
  compactRange(start: string, end: string): Promise<void>;
  close(): Promise<void>;
}

interface LevelModule {
  ClassicLevel: new (dir: string, options: object) => Database;
}

const MiB = 1024 * 1024;
const SCAN_LENGTH = 1000;

/** Short, and sorts as the numbers do. */
function keyOf(index: number): string {
  return index.toString(32).padStart(6, "0");
}

export const level: Driver = {
  name: "classic-level",
  subject: "classic-level",
  note: "does not check its checksums on reads",
  async open({ sources, dir, durability, recordBytes }) {
    const { ClassicLevel } = loadPeer<LevelModule>(sources, "classic-level");
    const db = new ClassicLevel(dir, {
      valueEncoding: "buffer",
      // The records do not compress.
      compression: false,
      writeBufferSize: 64 * MiB,
      cacheSize: 256 * MiB,
    });
    await db.open();
    // It has a faster path for calls without options.
    const options = durability === "fsync" ? { sync: true } : undefined;
    let next = 0;
    return {
      append: (value) => db.put(keyOf(next++), value, options),
      appendBatch({ values }) {
        const batch = db.batch();
        for (const value of values) batch.put(keyOf(next++), value);
        return batch.write(options);
      },
      read(indexes, visit) {
        for (const index of indexes) visit(index, db.getSync(keyOf(index)));
      },
      async scan(limit, visit) {
        const iterator = db.values({ limit, highWaterMarkBytes: SCAN_LENGTH * recordBytes });
        for (;;) {
          const values = await iterator.nextv(SCAN_LENGTH);
          if (values.length === 0) return iterator.close();
          for (const value of values) visit.value(value);
        }
      },
      tidy: () => db.compactRange(keyOf(0), keyOf(next)),
      close: () => db.close(),
    };
  },
};
