// The limits that operators put on servers, accounts and streams.
import { nanos } from "@nats-io/nats-core";
import { describe, expect, test } from "vitest";
import { describeWithNats, isNatsAtLeast } from "../../../tests/nats-server.js";
import { collect, tempDir } from "../../../tests/support.js";
import { mirror, restore } from "../src/index.js";
import {
  code,
  digestOf,
  offsetsOf,
  openLocal,
  openRemote,
  ownServer,
  range,
  recordsIn,
  until,
  values,
} from "./support.js";

const stream = "events";
const isCurrent = isNatsAtLeast(12);
const account = (jetstream, rest = "") => ({
  config: `no_auth_user: app
    accounts { A { jetstream { ${jetstream} }, users: [{ user: app, password: test }] ${rest} } }`,
});

async function serve(options, config?) {
  const own = await ownServer(options);
  if (config) await own.manager.streams.add({ name: stream, subjects: ["events"], ...config });
  return own;
}

/** Mirrors a log, restores it, and then uses the stream as a log. */
async function useEverything(connection, count = 1200, valueBytes = 10) {
  const [log, dir] = [await openLocal(), tempDir()];
  await log.appendBatch(values(0, count).map((value) => value.padEnd(valueBytes)));
  expect(await mirror(log, { connection, stream })).toMatchObject({ shippedRecords: count });
  await restore(dir, { connection, stream, timeoutMs: 9000 });
  expect(digestOf(await recordsIn(dir))).toEqual(digestOf(await collect(log.records())));
  const remote = await openRemote(connection, stream);
  const appended = await Promise.all(values(0, 50).map((value) => remote.append(value)));
  expect(appended).toEqual(range(count, count + 50));
  const consumer = await remote.consumer("a");
  await consumer.commit(count);
  expect(await offsetsOf(consumer.records())).toEqual(appended);
}

describeWithNats("limits", () => {
  describe("mirror, restore and JetStreamLog work within", () => {
    const required = "max_bytes_required: true";
    const consumer_limits = { inactive_threshold: nanos(30_000), max_ack_pending: 5 };
    test.each([
      ["max_request_batch", { jetstream: "limits { max_request_batch: 500 }" }],
      ["max_ack_pending", { jetstream: "limits { max_ack_pending: 5 }" }],
      ["a short duplicate_window", { jetstream: 'limits { duplicate_window: "500ms" }' }],
      ["a small max_payload", { config: "max_payload: 1024" }],
      ["an account's max_payload", account("", ", limits { max_payload: 1024 }")],
      ["max_bytes_required", account(required)],
      ["max_bytes_required in a small account", account(`${required}, max_file: 1MB`)],
      ["max_bytes_required with a cap", account(`${required}, disk_max_stream_bytes: 1MB`)],
      ["max_bytes_required on a small disk", { ...account(required), jetstream: "max_file: 2MB" }],
      ["an account without memory", account("max_mem: 0, max_file: 10MB")],
      ["an account without a disk", account("max_mem: 10MB, max_file: 0"), { storage: "memory" }],
      ["a single consumer", account("max_consumers: 1")],
      ...(isCurrent
        ? [
            ["consumer_limits", {}, { consumer_limits }],
            ["a stream that starts late", {}, { first_seq: 1000 }],
            ["a small max_buffered_msgs", { jetstream: "max_buffered_msgs: 20" }],
            ["a small max_buffered_size", { jetstream: "max_buffered_size: 4096" }],
          ]
        : []),
    ])("%s", async (_, options, config?) => {
      await useEverything((await serve(options, config)).connection);
    });

    test("a max_pending that is less than a pull", async () => {
      const { connection } = await serve({ config: "max_payload: 64KB\nmax_pending: 1MB" });
      await useEverything(connection, 300, 20_000);
    });
  });

  test("a stream that had to be given a size drops nothing when it is full", async () => {
    const { connection } = await serve(account("max_bytes_required: true, max_file: 400KB"));
    const [log, abort] = [await openLocal(), new AbortController()];
    await log.appendBatch(range(0, 3).map(() => Buffer.alloc(50_000)));
    const onRetry = (error) => abort.abort(error);
    const running = mirror(log, { connection, stream, onRetry, signal: abort.signal });
    await expect(running).rejects.toMatchObject(code("LOG_IO", "maximum bytes"));
    expect(await offsetsOf((await openRemote(connection, stream)).records())).toEqual([0, 1]);
  });

  test("a mirror skips nothing that a full account refused to an empty stream", async () => {
    const { connection, manager } = await serve(account("max_file: 200KB"));
    const log = await openLocal();
    await log.append("first");
    await mirror(log, { connection, stream });
    await manager.streams.purge(stream);
    await manager.streams.add({ name: "filler", subjects: ["filler"] });
    await manager.jetstream().publish("filler", Buffer.alloc(150_000));
    await log.appendBatch([Buffer.alloc(60_000), Buffer.alloc(60_000)]);
    let freed;
    const onRetry = () => (freed ??= manager.streams.delete("filler"));
    await mirror(log, { connection, stream, onRetry });
    await freed;
    expect(await offsetsOf((await openRemote(connection, stream)).records())).toEqual([1, 2]);
  });

  test("readers go on without a cursor when all consumers are taken", async () => {
    const { connection, manager } = await serve({}, { max_consumers: 1 });
    await manager.consumers.add(stream, { durable_name: "other", ack_policy: "explicit" });
    const log = await openRemote(connection, stream);
    await Promise.all(values(0, 100).map((value) => log.append(value)));
    await manager.streams.deleteMessage(stream, 11);
    const expected = range(0, 101).filter((offset) => offset !== 10);
    const following = offsetsOf(log.records({ follow: true, to: 101 }));
    expect(await offsetsOf(log.records())).toEqual(expected.slice(0, -1));
    await log.append("more");
    expect(await following).toEqual(expected);
  });

  test.runIf(isCurrent)("a reader outlasts the cursor that the stream lets it keep", async () => {
    const consumer_limits = { inactive_threshold: nanos(100) };
    const limit = { jetstream: "limits { max_request_batch: 2 }" };
    const { connection, manager } = await serve(limit, { consumer_limits });
    const log = await openRemote(connection, stream);
    await Promise.all(values(0, 6).map((value) => log.append(value)));
    const records = log.records();
    await records.next();
    await until(async () => (await manager.streams.info(stream)).state.consumer_count === 0);
    expect(await offsetsOf(records)).toEqual(range(1, 6));
  });

  describe.each([
    ["the account is full", account("max_file: 200KB"), "account's storage"],
    ["the server is full", { jetstream: "max_file: 200KB" }, "server's storage"],
    ["the account has all its streams", account("max_streams: 2"), "max_streams"],
  ])("when %s", (_, options, remedy) => {
    const inputs = values(1000, 1100).map((value) => value.padEnd(1000));

    async function nearlyFull() {
      const { connection, manager } = await serve(options);
      await manager.streams.add({ name: "filler", subjects: ["filler"] });
      await manager.jetstream().publish("filler", Buffer.alloc(150_000));
      return { connection, makeRoom: () => manager.streams.delete("filler") };
    }

    test("a following mirror waits for room", async () => {
      const { connection, makeRoom } = await nearlyFull();
      const log = await openLocal();
      await log.appendBatch(inputs);
      const errors = [];
      const onRetry = (error) => errors.push(error);
      const running = mirror(log, { connection, stream, follow: true, onRetry });
      await Promise.race([running, until(() => errors.length > 2)]);
      expect(errors[0]).toMatchObject(code("LOG_IO", remedy));
      await makeRoom();
      await Promise.race([running, until(async () => (await log.consumers())[0].lag === 0)]);
      const shipped = await collect((await openRemote(connection, stream)).records());
      expect(digestOf(shipped)).toEqual(digestOf(await collect(log.records())));
      await log.close();
      expect(await running).toMatchObject({ shippedRecords: 100 });
    });

    test("appends wait for room, and keep their order", async () => {
      const { connection, makeRoom } = await nearlyFull();
      const log = await openRemote(connection, stream, { timeoutMs: 45_000 });
      // The short ones would fit where the long ones do not.
      const mixed = inputs.flatMap((value) => [value, "short"]);
      const appends = Promise.all(mixed.map((value) => log.append(value)));
      let refusals = 0;
      const callback = (_, answer) => void (/100(02|23|27),/.test(answer.string()) && refusals++);
      connection.subscribe("_INBOX.>", { callback });
      await Promise.race([appends, until(() => refusals > 2)]);
      await makeRoom();
      const offsets = await appends;
      const records = await collect(log.records());
      expect(records.map(({ offset, value }) => [offset, `${value}`])).toEqual(
        mixed.map((value, at) => [offsets[at], value]),
      );
    });
  });
});
