// A server drops single messages, with status 429, when its queue for a stream is full.
import { utf8 } from "@log/log";
import { expect, test } from "vitest";
import { describeWithNats, isNatsAtLeast } from "../../../tests/nats-server.js";
import { collect } from "../../../tests/support.js";
import { mirror } from "../src/index.js";
import {
  asIfReplicated,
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
  values,
} from "./support.js";

const OVERRUN = { error: { code: 429, err_code: 10167, description: "too many requests" } };

/** A connection that refuses each of the `dropped` values once, as the server would. */
function dropping(connection, dropped) {
  const left = new Set(dropped);
  const publish = (subject, data, options) =>
    left.delete(`${data}`)
      ? connection.publish(options.reply, JSON.stringify(OVERRUN))
      : connection.publish(subject, data, options);
  return replacing(connection, { publish });
}

describeWithNats("when the server's queue overruns", () => {
  const shared = sharedServer();
  const stored = async (log) => (await collect(log.records())).map(({ value }) => `${value}`);

  test.runIf(isNatsAtLeast(11)).each([
    ["a queue of 10,000", 10_000, 2100, (connection) => connection],
    ["a queue of 10,000 on a cluster", 10_000, 2100, asIfReplicated],
    ["a queue of 100", 100, 200, (connection) => connection],
  ])("24 busy handles lose nothing to %s", async (_, limit, count, wrap) => {
    const { server, connection, manager } = await ownServer({
      jetstream: `max_buffered_msgs: ${limit}`,
    });
    const stream = newStream();
    const first = await openRemote(connection, stream);
    for (const value of values(0, 2)) await first.append(value);
    const open = async () => openRemote(wrap(await connectTo(server.url)), stream);
    const logs = await Promise.all(range(0, 24).map(open));
    const written = await Promise.all(
      logs.map((log) => Promise.all(range(0, count).map(() => log.append("")))),
    );
    const isAscending = (offsets) => offsets.every((one, at) => at === 0 || one > offsets[at - 1]);
    expect(written.every(isAscending)).toBe(true);
    expect(new Set(written.flat()).size).toBe(24 * count);
    expect((await manager.streams.info(stream)).state.messages).toBe(2 + 24 * count);
  });

  test.each([[[1]], [[5]], [[19]], [[3, 4, 11]]])("appends %j are sent again", async (dropped) => {
    const connection = dropping(
      shared.connection,
      dropped.map((at) => `value ${at}`),
    );
    const log = await openRemote(connection, newStream());
    expect(await Promise.all(values(0, 20).map((one) => log.append(one)))).toEqual(range(0, 20));
    expect(await stored(log)).toEqual(values(0, 20));
  });

  test("appends behind a dropped one are not taken for conflicts", async () => {
    const log = await openRemote(dropping(shared.connection, ["value 5"]), newStream());
    const appends = values(0, 9).map((one, expectedOffset) => log.append(one, { expectedOffset }));
    expect(await Promise.all(appends)).toEqual(range(0, 9));
  });

  test("records of nearly the largest size keep their place", async () => {
    const stream = newStream();
    await shared.manager.streams.add({ name: stream, subjects: [stream], max_msg_size: 1000 });
    const log = await openRemote(shared.connection, stream);
    const inputs = ["first", ...range(780, 900).map((length) => "x".repeat(length)), "last"];
    await Promise.all(inputs.map((value) => log.append(value)));
    expect(await stored(log)).toEqual(inputs);
  });

  test("on a cluster, a dropped append fails rather than follow a later one", async () => {
    const stream = newStream();
    const first = await openRemote(shared.connection, stream);
    for (const value of values(0, 2)) await first.append(value);
    const connection = asIfReplicated(dropping(shared.connection, ["b", "d"]));
    const log = await openRemote(connection, stream, { codec: utf8() });
    const results = await Promise.allSettled([..."abcd"].map((value) => log.append(value)));
    const outcomes = results.map(({ value, reason }) => reason ?? value);
    expect(outcomes).toMatchObject([2, code("LOG_IO", "too many requests"), 3, 4]);
    expect((await stored(log)).slice(2)).toEqual([..."acd"]);
  });

  test("a mirror sends the rest again without starting over", async () => {
    const [log, stream] = [await openLocal(), newStream()];
    await log.appendBatch(values(0, 50));
    const connection = dropping(shared.connection, ["value 7"]);
    const onRetry = (error) => expect.unreachable(error.message);
    const report = await mirror(log, { connection, stream, onRetry });
    expect(report.shippedRecords).toBe(50);
    expect(await offsetsOf((await openRemote(connection, stream)).records())).toEqual(range(0, 50));
  });
});
