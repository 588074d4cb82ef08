import { appendFileSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { nodeFs } from "@log/fs";
import { expect, onTestFinished, test } from "vitest";
import { flip, intercept, logError, withoutSyncs } from "../../../tests/files.js";
import { tempDir } from "../../../tests/support.js";
import { FIRST_POSITION, Store, StoreReader, survey } from "./index.js";

const fs = withoutSyncs(nodeFs());
const textsOf = (store) => [...store].map(({ payload }) => payload.toString());

async function storeWith(...texts) {
  const store = await Store.open(join(tempDir(), "a.store"), { fs });
  onTestFinished(() => store.release());
  const positions = texts.map((text) => store.append(Buffer.from(text)));
  return { store, path: store.path, positions };
}

function readerOf(path, options?) {
  const reader = StoreReader.openReader(path, options);
  onTestFinished(() => reader.release());
  return reader;
}

function refreshed(reader) {
  while (reader.refresh());
  return textsOf(reader);
}

test("follows a writer's flushed batches, and only whole ones", async () => {
  const { store, path } = await storeWith("a");
  const reader = readerOf(path);
  expect(refreshed(reader)).toEqual([]);
  const commit = (text, endsBatch) => {
    const draft = store.reserve(1);
    draft.bytes.write(text, draft.start);
    store.commit(1, endsBatch);
    store.flush();
  };
  commit("b", false);
  expect(refreshed(reader)).toEqual(["a"]);
  commit("c", true);
  expect(refreshed(reader)).toEqual(["a", "b", "c"]);
});

test("leaves a torn tail alone, and follows the writer that cuts it", async () => {
  const { store, path } = await storeWith("a");
  await store.close();
  appendFileSync(path, "a torn write");
  const before = readFileSync(path);
  const reader = readerOf(path);
  expect(refreshed(reader)).toEqual(["a"]);
  expect(readFileSync(path)).toEqual(before);
  const next = await Store.open(path, { fs });
  next.append(Buffer.from("b"));
  await next.close();
  expect(refreshed(reader)).toEqual(["a", "b"]);
});

test("damage is an error, never the end, and can be stepped over on purpose", async () => {
  const { store, path, positions } = await storeWith("a", "b", "c");
  await store.close();
  flip(path, positions[1] + 8);
  const reader = readerOf(path);
  expect(() => textsOf(reader)).toThrow(logError("LOG_CORRUPT", `position ${positions[1]}`));
  expect(() => reader.read(positions[1])).toThrow(logError("LOG_CORRUPT"));
  expect(reader.read(reader.skipDamage(positions[1])).toString()).toBe("c");
});

test("the search for an entry ends with the file, whatever size it is said to have", async () => {
  const { store, path, positions } = await storeWith("a");
  await store.close();
  let reads = 0;
  const read = ({ file }, ...args) => (++reads < 10 ? file.read(...args) : expect.unreachable());
  const reader = readerOf(path, { fs: intercept(fs, { read }), sizeBytes: 2 ** 50 });
  expect(reader.skipDamage(positions[0])).toBe(2 ** 50);
});

test("a file cut short is LOG_CORRUPT, and its lost pages are never touched", async () => {
  const { store, path, positions } = await storeWith("a", "b".repeat(20_000), "c");
  await store.close();
  truncateSync(path, 1000);
  expect(() => readerOf(path)).toThrow(logError("LOG_CORRUPT", /ends at position 1000/));
  const reader = readerOf(path, { sizeBytes: store.sizeBytes });
  expect(reader.read(positions[0]).toString()).toBe("a");
  expect(() => reader.read(positions[1])).toThrow(logError("LOG_CORRUPT"));
  expect(() => reader.read(positions[2])).toThrow(logError("LOG_CORRUPT"));
});

test("scan gives about maxBytes, and always at least one entry", async () => {
  const { store } = await storeWith(...Array(10).fill("x".repeat(88)));
  expect(store.scan(FIRST_POSITION, 350)).toHaveLength(3);
  expect(store.scan(FIRST_POSITION, 1)).toHaveLength(1);
  expect(store.scan(store.sizeBytes)).toEqual([]);
});

test("survey tells damage from a torn tail, and finds the entries between", async () => {
  const { store, path, positions } = await storeWith("a", "b", "c");
  await store.close();
  flip(path, 12);
  flip(path, positions[1]);
  appendFileSync(path, "torn");
  const findings = [...survey(path, { id: store.id })];
  expect(findings.filter(({ kind }) => kind !== "entries")).toEqual([
    { kind: "header", id: store.id, note: Buffer.alloc(40) },
    { kind: "damage", position: 0, endPosition: 20 },
    { kind: "damage", position: positions[1], endPosition: positions[2] },
    { kind: "end", sizeBytes: store.sizeBytes, tornBytes: 4 },
  ]);
  const found = findings.flatMap(({ entries = [] }) => entries.map(({ position }) => position));
  expect(found).toEqual([positions[0], positions[2]]);
});

test.each([[null], [{ sizeBytes: -1 }], [{ sizeBytes: Number.NaN }], [{ size: 1 }]])(
  "refuses the options %j",
  async (options) => {
    const { path } = await storeWith();
    expect(() => readerOf(path, options)).toThrow(logError("LOG_INVALID_ARGUMENT"));
  },
);

test("makes no file, and takes no call after release", async () => {
  const { store, path } = await storeWith("a");
  await store.close();
  expect(() => readerOf(`${path}.not`)).toThrow(logError("LOG_NOT_FOUND"));
  const reader = readerOf(path);
  reader.release();
  expect(() => textsOf(reader)).toThrow(logError("LOG_CLOSED"));
  expect(() => reader.refresh()).toThrow(logError("LOG_CLOSED"));
});
