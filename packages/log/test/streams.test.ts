import { once } from "node:events";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { json } from "@log/log";
import { expect, test } from "vitest";
import {
  collect,
  expectError,
  expectFilled,
  fill,
  isPending,
  newLog,
  offsetsOf,
  range,
  textAt,
} from "./support/logs.js";
import { quickFs, spyFs } from "./support/spy-fs.js";

test("a pipeline makes a record of each chunk, and leaves the log open", async () => {
  const { log } = await newLog({ segmentBytes: 65_536, fs: quickFs() });
  const chunks = range(0, 3000).map((at) => (at % 2 ? textAt(at) : Buffer.from(textAt(at))));
  await pipeline(Readable.from(chunks), log.createWriteStream());
  await fill(log, 1);
  await expectFilled(log, range(0, 3001));
});

test("values pass from one log's Readable through a codec into another", async () => {
  const [{ log: source }, { log: target }] = [await newLog(), await newLog({ codec: json() })];
  await fill(source, 50);
  const offsets = Readable.from(source.records()).map(({ offset }) => ({ offset }));
  await pipeline(offsets, target.createWriteStream());
  const values = (await collect(target.records())).map(({ value }) => value);
  expect(values).toEqual(range(0, 50).map((offset) => ({ offset })));
});

test.each([
  [10, 5000],
  [256 * 1024, 100],
])("a slow disk holds back a source of %d-byte chunks", async (chunkBytes, count) => {
  const spy = spyFs();
  const { log } = await newLog({ durability: "fsync", fs: spy.fs });
  const sync = spy.hold("sync");
  const stream = log.createWriteStream();
  const chunk = Buffer.alloc(chunkBytes);
  let taken = 1;
  while (stream.write(chunk) && taken < count) taken++;
  expect(taken).toBeLessThan(count);

  const drained = once(stream, "drain");
  expect(await isPending(drained)).toBe(true);
  sync.release();
  await drained;
  await once(stream.end(), "finish");
  expect(log.durableOffset).toBe(taken);
});

test("a failed append fails the pipeline, and nothing after it is stored", async () => {
  const { log } = await newLog({ maxRecordBytes: 100 });
  const source = Readable.from([textAt(0), "x".repeat(101), textAt(1)]);
  await expectError(pipeline(source, log.createWriteStream()), "LOG_TOO_LARGE");
  await expectFilled(log, [0]);
});

test("closing the log fails a pipeline into it", async () => {
  const { log } = await newLog();
  const stream = log.createWriteStream();
  await log.close();
  await expectError(pipeline(Readable.from(["late"]), stream), "LOG_CLOSED");
});

test("a Readable that follows can be destroyed while it waits", async () => {
  const { log } = await newLog();
  await fill(log, 2);
  const readable = Readable.from(log.records({ follow: true }));
  const seen = [];
  const sink = new Writable({
    objectMode: true,
    write: (record, _, done) => done(void seen.push(record)),
  });
  const controller = new AbortController();
  const piping = pipeline(readable, sink, { signal: controller.signal });
  expect(await isPending(piping)).toBe(true);
  const closed = new Promise((resolve) => readable.on("close", resolve));
  controller.abort();
  await expect(piping).rejects.toMatchObject({ name: "AbortError" });
  await closed;
  expect(await offsetsOf(seen)).toEqual([0, 1]);
});
