import { jetstreamManager } from "@nats-io/jetstream";
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import { collect } from "../../../tests/support.js";
import { mirror } from "../src/index.js";
import {
  code,
  connectTo,
  digestOf,
  offsetsOf,
  openLocal,
  openRemote,
  ownServer,
  range,
  until,
  values,
} from "./support.js";

const stream = "events";
/** Long enough for a loaded machine to start a server. */
const timeoutMs = 9000;

async function kill(server, ...connections) {
  await server.kill();
  await until(() => connections.every(({ info }) => info === undefined));
}

describeWithNats("when the server is away", () => {
  test("the local log takes appends, and retention waits for the mirror", async () => {
    const { server, connection } = await ownServer();
    const retention = { maxBytes: 4096, keepUnconsumed: true };
    const log = await openLocal({ segmentBytes: 1024, retention });
    const errors = [];
    const onRetry = (error) => errors.push(error);
    const running = mirror(log, { connection, stream, follow: true, timeoutMs: 1500, onRetry });
    const append = async (from, to) => {
      for (const value of values(from, to)) await log.append(value.padEnd(200));
    };
    await append(0, 10);
    await until(async () => (await log.consumers())[0]?.position === 10);

    await kill(server, connection);
    await append(10, 80);
    // Longer than timeoutMs, by the pauses between this many attempts.
    await until(() => errors.length > 18);
    expect(errors.at(-1)).toMatchObject(code("LOG_IO", "does not answer"));
    expect(log.firstOffset).toBeLessThanOrEqual(10);

    await server.start();
    await until(async () => (await log.consumers())[0].position === 80);
    await append(80, 90);
    await until(async () => log.firstOffset > 10 && (await log.consumers())[0].position === 90);
    await log.close();
    expect(await running).toMatchObject({ nextOffset: 90 });
    const records = await collect((await openRemote(connection, stream)).records());
    expect(records.map(({ value }) => `${value}`.trim())).toEqual(values(0, 90));
  });

  test("a mirror outlasts a kill in the middle of a window", async () => {
    const { server, connection } = await ownServer();
    const log = await openLocal();
    await log.appendBatch(values(0, 6000));
    let restarted;
    const onProgress = ({ nextOffset }) => {
      if (nextOffset > 2000) restarted ??= server.kill().then(() => server.start());
    };
    await mirror(log, { connection, stream, onProgress, timeoutMs });
    await restarted;
    const records = await collect((await openRemote(connection, stream)).records());
    expect(digestOf(records)).toEqual(digestOf(await collect(log.records())));
  });

  test("followers, consumers and appends carry on when it is back", async () => {
    const { server, connection } = await ownServer();
    const log = await openRemote(connection, stream, { timeoutMs });
    const consumer = await log.consumer("a");
    const records = consumer.records({ follow: true, to: 6 });
    await Promise.all(values(0, 2).map((value) => log.append(value)));
    await Promise.all([records.next(), records.next()]);
    const following = offsetsOf(records);

    await kill(server, connection);
    const appends = Promise.all(values(2, 6).map((value) => log.append(value)));
    const waiting = Promise.all([appends, following, consumer.commit(2), log.read(1)]);
    await server.start();
    const [appended, followed] = await waiting;
    expect([appended, followed]).toEqual([range(2, 6), range(2, 6)]);
    await expect(log.consumer("a")).rejects.toMatchObject(code("LOG_LOCKED"));
    await consumer.close();
    expect((await log.consumer("a")).position).toBe(2);
  });

  test("a holder that was out of touch loses its name, and cannot commit", async () => {
    const { server, connection } = await ownServer();
    const slow = await connectTo(server.url, { reconnectDelayHandler: () => 2000 });
    const first = await (await openRemote(slow, stream)).consumer("a");
    const log = await openRemote(connection, stream);
    await Promise.all(values(0, 3).map((value) => log.append(value)));
    await first.commit(1);

    let second;
    while (second === undefined) {
      await slow.reconnect();
      second = await log.consumer("a").catch(() => undefined);
    }
    expect(second.position).toBe(1);
    await second.commit(3);
    await expect(first.commit(2)).rejects.toMatchObject(code("LOG_LOCKED"));
    await second.close();
    expect((await log.consumer("a")).position).toBe(3);
  });

  test("calls give up in the end, and a signal or close stops the rest", async () => {
    const { server, connection } = await ownServer();
    const options = { timeoutMs: 1500 };
    const [local, remote] = [await openLocal(), await openRemote(connection, stream, options)];
    await kill(server, connection);
    const abort = new AbortController();
    const to = { connection, stream, ...options };
    const results = Promise.allSettled([
      mirror(local, { ...to, follow: true, consumer: "a", signal: abort.signal }),
      mirror(local, { ...to, follow: true, consumer: "b" }),
      remote.records({ follow: true }).next(),
    ]);
    const calls = [mirror(local, to), remote.append("x"), remote.read(0), remote.consumer("a")];
    for (const { reason } of await Promise.allSettled(calls)) {
      expect(reason).toMatchObject(code("LOG_IO", "does not answer"));
    }
    expect(await local.consumers()).toHaveLength(3);
    abort.abort("enough");
    await Promise.all([local.close(), remote.close()]);
    expect(await results).toMatchObject([
      { reason: "enough" },
      { value: { shippedRecords: 0 } },
      { value: { done: true } },
    ]);
  });

  test("a closed connection fails a follower, and leaves an append in doubt", async () => {
    const { connection } = await ownServer();
    const log = await openRemote(connection, stream);
    await Promise.all(values(0, 2).map((value) => log.append(value)));
    const following = log.records({ follow: true, from: 9 }).next();
    const publish = connection.publish.bind(connection);
    connection.publish = (subject, ...rest) =>
      subject === `log.${stream}` ? void connection.close() : publish(subject, ...rest);
    const [appended, followed] = await Promise.allSettled([log.append("x"), following]);
    expect(appended.reason).toMatchObject(code("LOG_IO", "may or may not"));
    expect(followed.reason).toMatchObject(code("LOG_IO", "has closed"));
  });

  test("a follower is told when the stream comes back without what it had read", async () => {
    const { connection } = await ownServer();
    const log = await openRemote(connection, stream, { timeoutMs: 1500 });
    await Promise.all(values(0, 2).map((value) => log.append(value)));
    const records = log.records({ follow: true });
    await Promise.all([records.next(), records.next()]);
    const { streams } = await jetstreamManager(connection);
    const { config } = await streams.info(stream);
    await streams.delete(stream);
    await streams.add(config);
    await expect(records.next()).rejects.toMatchObject(code("LOG_CORRUPT", "has lost records"));
  });
});
