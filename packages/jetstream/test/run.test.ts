// What `run` and a standby meet only on a server. The rest is in run-cases.ts.
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import {
  code,
  connectTo,
  newStream,
  openRemote,
  replacing,
  sharedServer,
  until,
} from "./support.js";

describeWithNats("run and standbys on JetStream", () => {
  const shared = sharedServer();

  test("a run whose lease was taken stops, and leaves its successor's position alone", async () => {
    const stream = newStream();
    const pings = [];
    const watched = replacing(shared.connection, {
      subscribe(subject, options) {
        const subscription = shared.connection.subscribe(subject, options);
        if (subject.startsWith("log-holder.")) pings.push(subscription);
        return subscription;
      },
    });
    const log = await openRemote(watched, stream);
    const outcome = (await log.consumer("a")).run(() => {}).catch((error) => error);
    // To everyone else, this is how a holder looks while it is cut off.
    pings[0].unsubscribe();
    const rival = await openRemote(shared.connection, stream);
    const successor = await rival.consumer("a", { lockTimeoutMs: Infinity });
    await log.append("x");
    expect(await outcome).toMatchObject(code("LOG_LOCKED", "out of touch"));
    await successor.close();
    expect((await rival.consumer("a")).position).toBe(0);
  });

  test("a standby asks the holder and not the server, and takes over when its connection ends", async () => {
    const stream = newStream();
    const connection = await connectTo(shared.server.url);
    const log = await openRemote(connection, stream);
    await log.append("x");
    await (await log.consumer("a")).commit(1);
    const counts = { pings: 0, requests: 0 };
    const counted = replacing(shared.connection, {
      publish(subject, ...rest) {
        if (subject.startsWith("log-holder.")) counts.pings++;
        shared.connection.publish(subject, ...rest);
      },
      request(...args) {
        if (counts.pings > 0) counts.requests++;
        return shared.connection.request(...args);
      },
    });
    const standby = (await openRemote(counted, stream)).consumer("a", { lockTimeoutMs: Infinity });
    await until(() => counts.pings >= 4);
    expect(counts.requests).toBeLessThan(counts.pings);
    await connection.close();
    expect((await standby).position).toBe(1);
  });

  test("a holder that leaves with a ping in hand is found gone by the next ping", async () => {
    const stream = newStream();
    const leaving = replacing(shared.connection, {
      subscribe(subject, options) {
        if (!subject.startsWith("log-holder."))
          return shared.connection.subscribe(subject, options);
        return shared.connection.subscribe(subject, { max: 1, callback() {} });
      },
    });
    await (await openRemote(leaving, stream)).consumer("a");
    let pings = 0;
    const counted = replacing(shared.connection, {
      publish(subject, ...rest) {
        if (subject.startsWith("log-holder.")) pings++;
        shared.connection.publish(subject, ...rest);
      },
    });
    await (await openRemote(counted, stream)).consumer("a");
    expect(pings).toBeGreaterThan(1);
  });

  test("a standby whose log closes in the middle of a try is not given the name", async () => {
    const stream = newStream();
    const holder = await (await openRemote(shared.connection, stream)).consumer("a");
    const held = replacing(shared.connection, {
      publish(subject, ...rest) {
        const send = () => shared.connection.publish(subject, ...rest);
        if (!subject.startsWith("log-holder.")) return send();
        void log.close();
        void holder.close().then(send);
      },
    });
    const log = await openRemote(held, stream);
    await expect(log.consumer("a", { lockTimeoutMs: Infinity })).rejects.toMatchObject(
      code("LOG_CLOSED"),
    );
  });

  test("a run commits past deleted messages at the end of the stream", async () => {
    const stream = newStream();
    const log = await openRemote(shared.connection, stream);
    for (const value of "abc") await log.append(value);
    await shared.manager.streams.deleteMessage(stream, 3, false);
    const [consumer, seen] = [await log.consumer("a"), []];
    await consumer.run(({ offset }) => seen.push(offset), { follow: false });
    expect([seen, consumer.position]).toEqual([[0, 1], 3]);
  });
});
