// What only a log on JetStream does. conformance.test.ts has the rest.
import { utf8 } from "@log/log";
import { headers } from "@nats-io/nats-core";
import { describe, expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect } from "../../../tests/support.js";
import { JetStreamLog, mirror } from "../src/index.js";
import {
  code,
  connectTo,
  newStream,
  offsetsOf,
  openLocal,
  openRemote,
  ownServer,
  range,
  replacing,
  sharedServer,
  tampered,
  until,
  values,
} from "./support.js";

describeWithNats("JetStreamLog", () => {
  const shared = sharedServer({ jetstream: "domain: hub" });
  const open = (stream, options?) => openRemote(shared.connection, stream, options);
  const openApart = async (stream) =>
    openRemote(await connectTo(shared.server.url), stream, { codec: utf8() });

  test("writers on several connections share one run of offsets", async () => {
    const stream = newStream();
    const logs = await Promise.all(range(0, 3).map(() => openApart(stream)));
    const written = await Promise.all(
      logs.map((log, at) => Promise.all(range(0, 100).map((n) => log.append(`${at}.${n}`)))),
    );
    const records = await collect(logs[0].records());
    expect(await offsetsOf(records)).toEqual(range(0, 300));
    for (const [at, offsets] of written.entries()) {
      expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
      expect(offsets.map((one) => records[one].value)).toEqual(
        range(0, 100).map((n) => `${at}.${n}`),
      );
    }
  });

  test("of rivals on several connections, expectedOffset lets one in", async () => {
    const stream = newStream();
    const logs = await Promise.all(range(0, 3).map(() => openApart(stream)));
    for (const expectedOffset of range(0, 4)) {
      const results = await Promise.allSettled(
        logs.map((log) => log.append("", { expectedOffset })),
      );
      const outcomes = results.map(({ value, reason }) => reason?.code ?? value);
      expect(outcomes.sort()).toEqual([expectedOffset, "LOG_CONFLICT", "LOG_CONFLICT"]);
    }
  });

  test("rivals who all make the same streams do not crash the server", async () => {
    const { server } = await ownServer();
    const connections = await Promise.all(range(0, 4).map(() => connectTo(server.url)));
    for (const stream of range(0, 60).map(newStream)) {
      const offsets = await Promise.all(
        connections.map(async (connection) => (await openRemote(connection, stream)).append("")),
      );
      expect(offsets.sort()).toEqual([0, 1, 2, 3]);
    }
  });

  test("a stream that has no storage yet is not asked for a message", async () => {
    const stream = newStream();
    await (await (await open(stream)).consumer("first")).close();
    const asked = [];
    const request = async (subject, ...rest) => {
      asked.push(subject);
      const answer = await shared.connection.request(subject, ...rest);
      if (!subject.endsWith(`INFO.${stream}_log-state`)) return answer;
      const info = JSON.stringify({ ...answer.json(), created: "0001-01-01T00:00:00Z" });
      return Object.create(answer, { data: { value: Buffer.from(info) } });
    };
    const connection = replacing(shared.connection, { request });
    const log = await openRemote(connection, stream, { timeoutMs: 1500 });
    await expect(log.consumer("a")).rejects.toMatchObject(code("LOG_IO", "still making"));
    expect(asked).not.toContain(`$JS.API.STREAM.MSG.GET.${stream}_log-state`);
  });

  test("a record that only its headers make too large fails alone", async () => {
    const log = await open(newStream());
    const results = await Promise.allSettled(
      ["a", "b", Buffer.alloc((1 << 20) - 10), "c"].map((value) => log.append(value)),
    );
    const outcomes = results.map(({ value, reason }) => reason?.code ?? value);
    expect(outcomes).toEqual([0, 1, "LOG_TOO_LARGE", 2]);
  });

  test("it reaches a domain by name", async () => {
    const log = await open(newStream(), { domain: "hub" });
    await log.append("x");
    expect(await offsetsOf(log.records())).toEqual([0]);
    await expect(open(newStream(), { domain: "other", timeoutMs: 300 })).rejects.toMatchObject(
      code("LOG_IO", "does not answer"),
    );
  });

  test("it works with the permissions that the manual lists", async () => {
    const publish = '["$JS.API.>", "log.a", "log-state.a.>", "log-holder.a.*", "mine.>"]';
    const permissions = `{ publish: ${publish}, subscribe: ["mine.>", "log-holder.a.*"] }`;
    const { server } = await ownServer({
      config: `no_auth_user: app\nauthorization { users: [{ user: app, password: test, permissions: ${permissions} }] }`,
    });
    const log = await openRemote(await connectTo(server.url, { inboxPrefix: "mine" }), "a");
    await log.append("x");
    expect(await offsetsOf((await log.consumer("c")).records())).toEqual([0]);
    await expect(log.consumer("c")).rejects.toMatchObject(code("LOG_LOCKED"));
  });

  test("foreign and newer messages are errors, and a deleted one is a gap", async () => {
    const stream = newStream();
    const client = shared.manager.jetstream();
    const log = await open(stream);
    await Promise.all([log.append("a"), log.append("b")]);
    await client.publish(`log.${stream}`, "stray");
    await expect(JetStreamLog.open(shared.connection, { stream })).rejects.toMatchObject(
      code("LOG_CONFLICT", "Message 3 "),
    );
    expect(await log.append("c")).toBe(3);
    await expect(collect(log.records())).rejects.toMatchObject(code("LOG_CONFLICT", "Message 3 "));
    await shared.manager.streams.deleteMessage(stream, 3);
    expect(await offsetsOf(log.records())).toEqual([0, 1, 3]);
    await expect(log.read(2)).rejects.toMatchObject(code("LOG_COMPACTED"));

    const newer = headers();
    for (const [name, value] of [
      ["Log-Id", "x"],
      ["Log-Offset", "4"],
      ["Log-Kind", "part"],
    ]) {
      newer.set(name, value);
    }
    await client.publish(`log.${stream}`, "", { headers: newer });
    await expect(log.read(4)).rejects.toMatchObject(code("LOG_UNSUPPORTED_FORMAT"));
  });

  test("a stream that is made again has none of the old one's consumers", async () => {
    const stream = newStream();
    const positions = [];
    for (const _ of range(0, 2)) {
      const log = await open(stream);
      await Promise.all(values(0, 3).map((value) => log.append(value)));
      const consumer = await log.consumer("a");
      positions.push(consumer.position);
      await consumer.commit(2);
      await log.close();
      await shared.manager.streams.delete(stream);
    }
    expect(positions).toEqual([0, 0]);
  });

  describe("on a mirrored stream", () => {
    const OFFSETS = [10, 11, 12, 20, 21, 40, 41, 42, 43, 70, 1e12, 1e12 + 1];
    const END = 1e12 + 2;

    async function mirrored() {
      const to = { connection: shared.connection, stream: newStream() };
      const local = await openLocal({ initialOffset: 10 });
      await local.appendRecords(OFFSETS.map((offset) => ({ offset, value: `${offset}` })));
      await mirror(local, to);
      return { local, to, remote: await open(to.stream) };
    }

    test("every offset reads as it does on files", async () => {
      const { local, remote } = await mirrored();
      const codeOf = (error) => error.code;
      for (const from of [...range(9, 23), 39, 40, 43, 44, 70, 71, ...range(END - 3, END + 2)]) {
        const [here, there] = await Promise.all(
          [local, remote].map(async (log) => [
            await log.read(from).catch(codeOf),
            await offsetsOf(log.records({ from, to: from + 25 })).catch(codeOf),
          ]),
        );
        expect(there, `offset ${from}`).toEqual(here);
      }
      expect(await remote.offsets()).toEqual({ firstOffset: 10, nextOffset: END });
    });

    test("appends go on from the mirror's last offset, and the mirror is refused", async () => {
      const { local, to, remote } = await mirrored();
      await expect(remote.append("x", { expectedOffset: 12 })).rejects.toMatchObject(
        code("LOG_CONFLICT"),
      );
      await mirror(local, to);
      expect(await remote.append("x", { expectedOffset: END })).toBe(END);
      expect(await (await open(to.stream)).append("y")).toBe(END + 1);
      expect(await offsetsOf(remote.records())).toEqual([...OFFSETS, END, END + 1]);
      await expect(mirror(local, to)).rejects.toMatchObject(code("LOG_CONFLICT", "appended"));

      await shared.manager.streams.purge(to.stream);
      expect(await (await open(to.stream)).append("z")).toBe(END + 2);
    });

    test("a mirror that was left running stops at its next record", async () => {
      const { local, to, remote } = await mirrored();
      let isRunning = false;
      const running = mirror(local, { ...to, follow: true, onProgress: () => (isRunning = true) });
      await until(() => isRunning);
      await remote.append("x");
      const refused = expect(running).rejects.toMatchObject(code("LOG_CONFLICT"));
      await local.appendBatch(values(0, 5));
      await refused;
      expect(await offsetsOf(remote.records())).toEqual([...OFFSETS, END]);
    });

    test("appends go on after a mirror that died in the middle of a window", async () => {
      const { local, to, remote } = await mirrored();
      await local.appendBatch(values(0, 5));
      const abort = new AbortController();
      const connection = tampered(shared.connection, (offset, send) =>
        offset === END ? send() : abort.abort("dead"),
      );
      await expect(mirror(local, { ...to, connection, signal: abort.signal })).rejects.toBe("dead");
      await until(async () => (await remote.offsets()).nextOffset === END + 1);
      expect(await remote.append("x")).toBe(END + 1);
    });
  });
});
