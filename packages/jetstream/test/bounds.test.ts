// A log's first and next offsets, where no record shows them, through a mirror and a restore.
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  code,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  recordsIn,
  sharedServer,
  tampered,
  until,
} from "./support.js";

describeWithNats("the first and next offsets", () => {
  const shared = sharedServer();
  const target = () => ({ connection: shared.connection, stream: newStream() });
  const countIn = async ({ stream }) => (await shared.manager.streams.info(stream)).state.messages;

  async function logOf(firstOffset, offsets, nextOffset, options = {}) {
    const log = await openLocal({ initialOffset: firstOffset, ...options });
    await log.appendRecords(offsets.map((offset) => ({ offset, value: `${offset}` })));
    await log.skipTo(nextOffset);
    return log;
  }

  test.each([
    ["a new log", 0, [], 0, 0],
    ["a log that is all trimmed", 7, [], 7, 0],
    ["a gap at the start", 2, [5, 6], 7, 3],
    ["a gap at the end", 2, [2, 3], 9, 3],
    ["gaps at both ends", 2, [3, 5], 7, 4],
    ["one offset of gap", 2, [], 3, 1],
    ["nothing but a gap", 2, [], 2 ** 50, 2],
  ])("survive %s", async (_, firstOffset, offsets, nextOffset, messageCount) => {
    const [log, to, dir] = [await logOf(firstOffset, offsets, nextOffset), target(), tempDir()];
    for (const count of [offsets.length, 0]) {
      expect(await mirror(log, to)).toEqual({ shippedRecords: count, nextOffset, lag: 0 });
      const report = { restoredRecords: count, deletedMessages: 0, firstOffset, nextOffset };
      expect(await restore(dir, to)).toEqual(report);
    }
    expect(await countIn(to)).toBe(messageCount);

    await log.append("more");
    await mirror(log, to);
    expect(await restore(dir, to)).toMatchObject({ firstOffset, nextOffset: nextOffset + 1 });
    expect(await recordsIn(dir)).toEqual(await collect(log.records()));
    expect(await mirror(await openLocal({ id: log.id }, dir), to)).toMatchObject({ lag: 0 });
  });

  test("survive a compaction that takes the first and the last record", async () => {
    const [log, to] = [await openLocal(), target()];
    await log.appendRecords([{ key: "k", value: "old" }, { value: "kept" }, { key: "k" }]);
    await log.compact({ tombstoneGraceMs: 0 });
    await mirror(log, to);
    const report = { restoredRecords: 1, firstOffset: 0, nextOffset: 3 };
    expect(await restore(tempDir(), to)).toMatchObject(report);
    expect(await (await openRemote(shared.connection, to.stream)).append("next")).toBe(3);
  });

  test("reach the stream from a mirror that follows", async () => {
    const [log, to] = [await logOf(4, [], 4), target()];
    let reached;
    const onProgress = ({ nextOffset }) => (reached = nextOffset);
    const running = mirror(log, { ...to, follow: true, onProgress });
    await until(() => reached === 4);
    await log.appendRecords([{ offset: 6, value: "x" }]);
    await until(() => reached === 7);
    await log.skipTo(20);
    await until(() => reached === 20);
    await log.close();
    expect(await running).toMatchObject({ shippedRecords: 1 });
    expect(await restore(tempDir(), to)).toMatchObject({ firstOffset: 4, nextOffset: 20 });
  });

  test.each([2, 3, 8])("survive a mirror that dies at the message for offset %i", async (fatal) => {
    const [log, to, abort] = [await logOf(2, [3], 9), target(), new AbortController()];
    const connection = tampered(shared.connection, (offset, send) =>
      offset === fatal ? abort.abort("dead") : send(),
    );
    await expect(mirror(log, { ...to, connection, signal: abort.signal })).rejects.toBe("dead");
    await mirror(log, to);
    expect(await countIn(to)).toBe(3);
    expect(await restore(tempDir(), to)).toMatchObject({ firstOffset: 2, nextOffset: 9 });
  });

  test("follow an empty log that has moved on, or a stream that has dropped all", async () => {
    const [log, to, dir] = [await logOf(0, [], 0), target(), tempDir()];
    await mirror(log, to);
    await restore(dir, to);
    await log.truncateBefore((await log.append("trimmed")) + 1);
    await mirror(log, to);
    expect(await restore(dir, to)).toMatchObject({ firstOffset: 1, nextOffset: 1 });
    await log.append("dropped");
    await mirror(log, to);
    await shared.manager.streams.purge(to.stream);
    expect(await restore(dir, to)).toMatchObject({ firstOffset: 2, nextOffset: 2 });
  });

  test("a log that was once empty is not restored from a stream made anew", async () => {
    const [log, to] = [await logOf(0, [], 0), target()];
    await mirror(log, to);
    await log.append("lost with the stream");
    await mirror(log, to);
    await shared.manager.streams.delete(to.stream);
    await openRemote(shared.connection, to.stream);
    await expect(restore(tempDir(), to)).rejects.toMatchObject(code("LOG_NOT_FOUND", "no log"));
  });

  test("a stray that was deleted from the end leaves no gap", async () => {
    const [log, to, dir] = [await logOf(0, [0], 1), target(), tempDir()];
    await mirror(log, to);
    await shared.manager.jetstream().publish(`log.${to.stream}`, "stray");
    await shared.manager.streams.deleteMessage(to.stream, 2);
    expect(await restore(dir, to)).toMatchObject({ nextOffset: 1 });
    await log.append("next");
    await mirror(log, to);
    await restore(dir, to);
    expect(await offsetsOf(await recordsIn(dir))).toEqual([0, 1]);
  });

  test("a gap at the end does not hide that two copies differ", async () => {
    const [log, to, dir] = [await logOf(0, [0], 5), target(), tempDir()];
    await mirror(log, to);
    const other = await openLocal({ id: log.id }, dir);
    await other.append("different");
    await other.skipTo(5);
    const consumer = await other.consumer(`mirror:${to.stream}`);
    await consumer.commit(5);
    await consumer.close();
    await expect(mirror(other, to)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 0"));
    await other.close();
    await expect(restore(dir, to)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 0"));
  });
});
