import { existsSync } from "node:fs";
import { join } from "node:path";
import { verify } from "@log/log";
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  code,
  connectTo,
  digestOf,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  range,
  recordsIn,
  runInChild,
  sharedServer,
  values,
} from "./support.js";

describeWithNats("restore", () => {
  const shared = sharedServer();

  async function mirrored(count) {
    const [log, from] = [await openLocal(), { connection: shared.connection, stream: newStream() }];
    await log.appendBatch(values(0, count));
    await mirror(log, from);
    return { log, from, dir: join(tempDir(), "restored") };
  }

  test("a trimmed and compacted log comes back the same", async () => {
    const { log, from, dir } = await mirrored(0);
    await log.appendRecords(
      range(0, 500).map((at) => ({
        key: at % 5 === 0 ? undefined : Buffer.of(at % 40, 255),
        value: at % 5 === 4 ? undefined : "v".repeat(at % 7),
        timestamp: 1000 - at * 3,
      })),
    );
    await log.appendRecords([{ offset: 2 ** 52, key: "", value: "" }]);
    await log.truncateBefore(100);
    await log.compact();
    await mirror(log, from);

    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const report = await restore(dir, { ...from, onProgress, log: { segmentBytes: 1024 } });
    const source = await collect(log.records());
    expect(source.length).toBeLessThan(200);
    expect(await recordsIn(dir)).toEqual(source);
    expect(report).toEqual({
      restoredRecords: source.length,
      deletedMessages: 0,
      firstOffset: 100,
      nextOffset: 2 ** 52 + 1,
    });
    expect(fractions.at(-1)).toBe(1);
    expect((await openLocal({ readOnly: true }, dir)).id).toBe(log.id);
  });

  test("it can be killed and run again", async () => {
    const { log, from, dir } = await mirrored(12_000);
    const child = runInChild("restore", dir, shared.server.url, from.stream);
    await child.reaches(({ fraction }) => fraction > 0);
    await child.kill();
    expect((await restore(dir, from)).restoredRecords).toBeLessThan(12_000);
    expect(digestOf(await recordsIn(dir))).toEqual(digestOf(await collect(log.records())));
    expect((await verify(dir)).ok).toBe(true);
    expect((await restore(dir, from)).restoredRecords).toBe(0);
  });

  test("a signal stops it, and it goes on from there", async () => {
    const { from, dir } = await mirrored(1500);
    const abort = new AbortController();
    const stopping = { ...from, signal: abort.signal, onProgress: () => abort.abort("enough") };
    await expect(restore(dir, stopping)).rejects.toBe("enough");
    const had = (await recordsIn(dir)).length;
    expect((await restore(dir, from)).restoredRecords).toBe(1500 - had);
    expect(await offsetsOf(await recordsIn(dir))).toEqual(range(0, 1500));
  });

  test("it restores what was appended to the stream, and large records", async () => {
    const { from, dir } = await mirrored(2);
    const remote = await openRemote(shared.connection, from.stream);
    await Promise.all(range(0, 7).map((at) => remote.append(Buffer.alloc(1_000_000, at))));
    await restore(dir, from);
    const restored = await recordsIn(dir);
    expect(restored.map(({ value }) => value.at(-1))).toEqual([48, 49, ...range(0, 7)]);
    expect(digestOf(restored)).toEqual(digestOf(await collect(remote.records())));
  });

  test("it starts where the stream does, and counts deleted messages", async () => {
    const { from, dir } = await mirrored(10);
    await shared.manager.streams.update(from.stream, { max_msgs: 6 });
    await shared.manager.streams.deleteMessage(from.stream, 7);
    expect(await restore(dir, from)).toMatchObject({ firstOffset: 4, deletedMessages: 1 });
    expect(await offsetsOf(await recordsIn(dir))).toEqual([4, 5, 7, 8, 9]);
  });

  test("it starts later if the stream drops its oldest messages just then", async () => {
    const { from, dir } = await mirrored(10);
    const connection = await connectTo(shared.server.url);
    const request = connection.request.bind(connection);
    connection.request = async (subject, ...rest) => {
      if (subject.includes("CONSUMER.CREATE")) {
        await shared.manager.streams.purge(from.stream, { seq: 4 });
      }
      return request(subject, ...rest);
    };
    expect(await restore(dir, { ...from, connection })).toEqual({
      restoredRecords: 7,
      deletedMessages: 0,
      firstOffset: 3,
      nextOffset: 10,
    });
  });

  test("it will not leave a hole where the stream has moved on", async () => {
    const { log, from, dir } = await mirrored(3);
    await restore(dir, from);
    await log.appendBatch(values(3, 9));
    await mirror(log, from);
    await shared.manager.streams.update(from.stream, { max_msgs: 2 });
    await expect(restore(dir, from)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE", "3 to 6"));
  });

  test("it adds nothing to another log, or to a copy that has gone another way", async () => {
    const { log, from, dir } = await mirrored(3);
    await restore(dir, from);
    await expect(restore(dir, (await mirrored(5)).from)).rejects.toMatchObject(
      code("LOG_CONFLICT"),
    );
    const copy = await openLocal({}, dir);
    await copy.append("own");
    await copy.close();
    await expect(restore(dir, from)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 3"));
    await log.appendBatch(values(3, 6));
    await mirror(log, from);
    await expect(restore(dir, from)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 3"));
    expect(await offsetsOf(await recordsIn(dir))).toEqual(range(0, 4));
  });

  test("with nothing to restore, it makes neither directory nor stream", async () => {
    const [from, dir] = [
      { connection: shared.connection, stream: newStream() },
      join(tempDir(), "r"),
    ];
    await openRemote(shared.connection, from.stream);
    const missing = { ...from, stream: newStream() };
    await expect(restore(dir, from)).rejects.toMatchObject(code("LOG_NOT_FOUND", "no log"));
    await expect(restore(dir, missing)).rejects.toMatchObject(code("LOG_NOT_FOUND", "no stream"));
    await expect(restore(dir, { ...from, log: { readOnly: true } })).rejects.toMatchObject(
      code("LOG_INVALID_ARGUMENT"),
    );
    expect(existsSync(dir)).toBe(false);
    await expect(shared.manager.streams.info(missing.stream)).rejects.toThrow("not found");
  });
});
