import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { json } from "@log/log";
import { SharedLog } from "@log/shared";
import { nanos } from "@nats-io/nats-core";
import { describe, expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  code,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  range,
  recordsIn,
  sharedServer,
  tampered,
  until,
  values,
} from "./support.js";

describeWithNats("mirror", () => {
  const shared = sharedServer();
  const target = () => ({ connection: shared.connection, stream: newStream() });
  const streamed = async ({ stream }) =>
    collect((await openRemote(shared.connection, stream)).records());
  const countIn = async ({ stream }) => (await shared.manager.streams.info(stream)).state.messages;
  const make = ({ stream }, config) =>
    shared.manager.streams.add({ name: stream, subjects: [`own.${stream}`], ...config });

  async function filled(count, options = {}, dir = tempDir()) {
    const log = await openLocal(options, dir);
    await log.appendBatch(values(0, count));
    return log;
  }

  test("it ships each record once, as a message that any client can read", async () => {
    const [log, to] = [await filled(3000), target()];
    await log.append("hello", { key: "user 7", timestamp: 99 });
    const progress = [];
    const report = await mirror(log, { ...to, onProgress: (one) => progress.push(one) });
    expect(report).toEqual({ shippedRecords: 3001, nextOffset: 3001, lag: 0 });
    expect([progress[0], progress.at(-1)]).toEqual([
      { shippedRecords: 0, nextOffset: 0, lag: 3001 },
      report,
    ]);
    expect(await mirror(log, to)).toEqual({ ...report, shippedRecords: 0 });
    expect(await countIn(to)).toBe(3001);

    const message = await shared.manager.streams.getMessage(to.stream, { seq: 3001 });
    expect([message.subject, message.string()]).toEqual([`log.${to.stream}`, "hello"]);
    expect(message.header.toRecord()).toMatchObject({
      "Log-Id": [log.id],
      "Log-Offset": ["3000"],
      "Log-Time": ["99"],
      "Log-Key": ["user%207"],
    });
  });

  test("it ships the stored bytes, whatever the codec", async () => {
    const [log, to] = [await openLocal({ codec: json() }), target()];
    await log.append({ a: 1 });
    await mirror(log, to);
    expect(`${(await streamed(to))[0].value}`).toBe('{"a":1}');
  });

  test("it follows a shared log through a takeover", async () => {
    const [dir, to] = [tempDir(), target()];
    const [holder, client] = [await SharedLog.open(dir), await SharedLog.open(dir)];
    const running = mirror(client, { ...to, follow: true });
    await client.append("before", { headers: { by: "client" } });
    await holder.close();
    await client.append("after");
    await until(async () => (await client.consumers())[0]?.position === 2);
    expect(await streamed(to)).toEqual(await collect(client.records()));
    await client.close();
    expect((await running).shippedRecords).toBe(2);
  });

  test("it follows from a read-only handle, and ends when that closes", async () => {
    const [dir, to] = [tempDir(), target()];
    const writer = await filled(2, {}, dir);
    const reader = await openLocal({ readOnly: true }, dir);
    let reached = 0;
    const onProgress = ({ nextOffset }) => (reached = nextOffset);
    const running = mirror(reader, { ...to, follow: true, onProgress });
    await until(() => reached === 2);
    await writer.appendBatch(values(2, 50));
    await until(async () => (await writer.consumers())[0].position === 50);
    await expect(mirror(writer, to)).rejects.toMatchObject(code("LOG_LOCKED"));
    await reader.close();
    expect((await running).shippedRecords).toBe(50);
    expect(await streamed(to)).toEqual(await collect(writer.records()));
  });

  test("closing the log at once ends a follower, and fails any other", async () => {
    const log = await filled(2);
    const runs = [true, false].map((follow) => mirror(log, { ...target(), follow }));
    const [following, bounded] = await Promise.allSettled([...runs, log.close()]);
    expect(following.value).toMatchObject({ shippedRecords: 0 });
    expect(bounded.reason).toMatchObject(code("LOG_CLOSED"));
  });

  test("it ships nothing that is not on disk", async () => {
    const log = await filled(10, { durability: "buffer", syncIntervalMs: 1e9 });
    const durableAtSend = [];
    const connection = tampered(shared.connection, (_, send) => {
      durableAtSend.push(log.durableOffset);
      send();
    });
    expect(log.durableOffset).toBe(0);
    await mirror(log, { ...target(), connection });
    expect(durableAtSend).toEqual(Array(10).fill(10));
  });

  test("a signal stops it, with its position saved", async () => {
    const [log, abort] = [await filled(5), new AbortController()];
    const onProgress = ({ lag }) => lag === 0 && abort.abort("enough");
    const options = { ...target(), follow: true, signal: abort.signal, onProgress, consumer: "m" };
    await expect(mirror(log, options)).rejects.toBe("enough");
    expect(await log.consumers()).toEqual([{ name: "m", position: 5, lag: 0 }]);
  });

  describe("exactly once", () => {
    test.each([0, 1, 17, 39])("when the message for offset %i is lost", async (lost) => {
      const [log, to] = [await filled(40), target()];
      let isLost = false;
      const connection = tampered(shared.connection, (offset, send) => {
        if (offset !== lost || isLost) send();
        else isLost = true;
      });
      await mirror(log, { ...to, connection, timeoutMs: 1500 });
      expect(isLost).toBe(true);
      expect(await streamed(to)).toEqual(await collect(log.records()));
    });

    test("when messages come again after the duplicate window", async () => {
      // Unescaped, this id would hide the header of that name from the server.
      const [log, to] = [await filled(20, { id: "Nats-Expected-Last-Sequence" }), target()];
      await make(to, { duplicate_window: nanos(100) });
      const sends = [];
      const connection = tampered(shared.connection, (_, send) => sends.push(send) && send());
      await mirror(log, { ...to, connection });
      await sleep(300);
      for (const send of sends) send();
      await log.append("last");
      await mirror(log, to);
      expect(await streamed(to)).toEqual(await collect(log.records()));
    });

    // Offsets 1 to 3 are compacted away while a dead mirror's messages for 1 to 9 are on their way.
    test.each([[[]], [[1]], [[2, 5]], [[1, 2, 3]]])(
      "when a dead mirror's messages for %j overtake its successor's",
      async (overtaking) => {
        const [log, to] = [await openLocal(), target()];
        const keys = "abcdefgbcd";
        await log.appendRecords([...keys].map((key, at) => ({ key, value: `${at}` })));
        const source = await collect(log.records());
        const [late, abort] = [[], new AbortController()];
        const dying = tampered(shared.connection, (offset, send) => {
          if (offset === 0) send();
          else if (late.push(send) === 9) abort.abort("dead");
        });
        await expect(mirror(log, { ...to, connection: dying, signal: abort.signal })).rejects.toBe(
          "dead",
        );
        await log.compact();

        const interleaved = tampered(shared.connection, (_, send) => {
          const isOvertaken = overtaking.includes(10 - late.length);
          const pair = [send, ...late.splice(0, 1)];
          for (const one of isOvertaken ? pair.reverse() : pair) one();
        });
        await mirror(log, { ...to, connection: interleaved });
        const gaps = [1, 2, 3].filter((offset) => !overtaking.includes(offset));
        const expected = source.filter(({ offset }) => !gaps.includes(offset));
        expect(await streamed(to)).toEqual(expected);
        expect(await countIn(to)).toBe(10);
      },
    );

    test("when the stream's limits have dropped every message", async () => {
      const [log, to] = [await openLocal({ initialOffset: 50 }), target()];
      await log.appendRecords([50, 51, 60, 61].map((offset) => ({ offset, value: "x" })));
      await mirror(log, to);
      await log.deleteConsumer(`mirror:${to.stream}`);
      await shared.manager.streams.purge(to.stream);
      await expect(mirror(await filled(1), to)).rejects.toMatchObject(code("LOG_CONFLICT"));
      await log.append("y");
      await mirror(log, to);
      expect(await offsetsOf(await streamed(to))).toEqual([62]);
    });

    test("when the stream has been deleted", async () => {
      const [log, to] = [await filled(30), target()];
      await mirror(log, to);
      await shared.manager.streams.delete(to.stream);
      expect((await mirror(log, to)).shippedRecords).toBe(30);
      expect(await streamed(to)).toEqual(await collect(log.records()));
    });

    test("when the stream is full for a while", async () => {
      const [log, to] = [await filled(30), target()];
      await make(to, { max_msgs: 10, discard: "new" });
      let widened;
      const onRetry = (error) => {
        expect(error).toMatchObject(code("LOG_IO", "maximum messages"));
        widened ??= shared.manager.streams.update(to.stream, { max_msgs: 100 });
      };
      await mirror(log, { ...to, onRetry });
      expect(await widened).toBeDefined();
      expect(await streamed(to)).toEqual(await collect(log.records()));
    });
  });

  describe("it refuses", () => {
    test("another log's stream, and leaves no consumer behind", async () => {
      const [log, other, to] = [await filled(5), await filled(2), target()];
      await mirror(other, to);
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_CONFLICT", other.id));
      expect([await log.consumers(), await countIn(to)]).toEqual([[], 2]);
    });

    test("all but one of the logs that race for a new stream", async () => {
      const [logs, to] = [await Promise.all([50, 60, 70].map((count) => filled(count))), target()];
      const results = await Promise.allSettled(logs.map((log) => mirror(log, to)));
      const codes = results.map(({ reason }) => reason?.code ?? "won");
      expect(codes.toSorted()).toEqual(["LOG_CONFLICT", "LOG_CONFLICT", "won"]);
      expect(await streamed(to)).toEqual(await collect(logs[codes.indexOf("won")].records()));
    });

    test("a stream with a foreign message, until that is deleted", async () => {
      const [log, to] = [await filled(3), target()];
      await mirror(log, to);
      await shared.manager.jetstream().publish(`log.${to.stream}`, "stray");
      await log.appendBatch(values(3, 6));
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_CONFLICT", "Message 4 "));
      await shared.manager.streams.deleteMessage(to.stream, 4);
      await mirror(log, to);
      expect(await streamed(to)).toEqual(await collect(log.records()));
    });

    test("to go on once a foreign message has taken a record's place", async () => {
      const [log, to] = [await filled(10), target()];
      const connection = tampered(shared.connection, (offset, send) => {
        if (offset === 5) shared.connection.publish(`log.${to.stream}`, "stray");
        send();
      });
      const conflict = code("LOG_CONFLICT", "Message 6 ");
      await expect(mirror(log, { ...to, connection })).rejects.toMatchObject(conflict);
      await shared.manager.streams.deleteMessage(to.stream, 6);
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 5"));
    });

    test("a copy that has gone another way, even if its last record matches", async () => {
      const [log, to, dir] = [await filled(3), target(), join(tempDir(), "copy")];
      await mirror(log, to);
      await log.backup(dir);
      const copy = await openLocal({}, dir);
      const add = (one, value) => one.append(value, { timestamp: 1 });
      await Promise.all([add(log, "left"), add(log, "same"), add(copy, "right")]);
      await mirror(log, to);
      await expect(mirror(copy, to)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 4"));
      await Promise.all([add(copy, "same"), add(copy, "more")]);
      await expect(mirror(copy, to)).rejects.toMatchObject(code("LOG_CONFLICT", "offset 3"));
      expect(await countIn(to)).toBe(5);
    });

    test("to skip records that were trimmed before they were shipped", async () => {
      const [log, to] = [await filled(3), target()];
      await mirror(log, to);
      await log.appendBatch(values(3, 9));
      await log.truncateBefore(6);
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_OUT_OF_RANGE", "3 to 5"));
    });

    test("to skip a record that is too large, and goes on once it fits", async () => {
      const [log, to] = [await filled(5), target()];
      await make(to, { max_msg_size: 2000 });
      await log.appendBatch(["x".repeat(1990), "y", "z".repeat(1 << 20), "after"]);
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_TOO_LARGE", "offset 5"));
      expect(await countIn(to)).toBe(5);
      await shared.manager.streams.update(to.stream, { max_msg_size: -1 });
      await expect(mirror(log, to)).rejects.toMatchObject(code("LOG_TOO_LARGE", "offset 7"));
      expect(await offsetsOf(await streamed(to))).toEqual(range(0, 7));
    });

    test.each([{ retention: "interest" }, { subjects: ["wild.*"] }, { no_ack: true }])(
      "a stream with %j",
      async (config) => {
        const to = target();
        await make(to, config);
        await expect(mirror(await filled(1), to)).rejects.toMatchObject(
          code("LOG_INVALID_ARGUMENT", to.stream),
        );
      },
    );

    test("a stream that the server will not make, and leaves no consumer", async () => {
      const log = await filled(1);
      await expect(mirror(log, { ...target(), replicas: 3 })).rejects.toMatchObject(
        code("LOG_IO", "replicas"),
      );
      expect(await log.consumers()).toEqual([]);
    });

    test.each([
      { stream: "a.b" },
      { stream: undefined },
      { connection: "nats://127.0.0.1" },
      { folow: true },
      { follow: 1 },
      { replicas: 0 },
      { timeoutMs: -1 },
      { onRetry: "x" },
    ])("the options %j", async (options) => {
      const log = await filled(1);
      await expect(mirror(log, { ...target(), ...options })).rejects.toMatchObject(
        code("LOG_INVALID_ARGUMENT", Object.keys(options)[0]),
      );
      expect(await log.consumers()).toEqual([]);
    });
  });

  test("a restored log goes on mirroring, though the lost one left a window unfinished", async () => {
    const [lost, to, dir] = [await openLocal(), target(), tempDir()];
    await lost.appendRecords([0, 1, 2, 3, 7, 8].map((offset) => ({ offset, value: "old" })));
    const abort = new AbortController();
    const dying = tampered(shared.connection, (offset, send) =>
      offset < 3 ? send() : abort.abort(),
    );
    await expect(
      mirror(lost, { ...to, connection: dying, signal: abort.signal }),
    ).rejects.toThrow();
    await until(async () => (await countIn(to)) === 3);
    await restore(dir, to);
    const log = await openLocal({}, dir);
    await log.appendBatch(values(3, 12));
    expect((await mirror(log, to)).shippedRecords).toBe(9);
    expect(await streamed(to)).toEqual(await recordsIn(dir));
  });
});
