// Where a cluster puts a reader's cursor. Its answers are staged, since a real one picks at random.
import { expect, test } from "vitest";
import { describeWithNats } from "../../../tests/nats-server.js";
import {
  asIfReplicated,
  newStream,
  offsetsOf,
  openRemote,
  replacing,
  sharedServer,
  until,
} from "./support.js";

describeWithNats("a cursor on a cluster", () => {
  const shared = sharedServer();

  /** A log of one record, whose requests for a cursor go to `create(body, send)`. */
  async function staged(create) {
    const stream = newStream();
    await (await openRemote(shared.connection, stream)).append("x");
    const request = (subject, data, options) => {
      const send = (body = data) => shared.connection.request(subject, body, options);
      if (!subject.includes("CONSUMER.CREATE")) return send();
      return create(JSON.parse(Buffer.from(data).toString()), send);
    };
    const connection = asIfReplicated(replacing(shared.connection, { request }));
    const cursors = async () => (await shared.manager.streams.info(stream)).state.consumer_count;
    return { log: await openRemote(connection, stream, { timeoutMs: 9000 }), cursors };
  }

  test("is asked for again while the requests that went to a dead peer still wait", async () => {
    let requests = 0;
    const { log, cursors } = await staged(async (_, send) => {
      const isLost = ++requests <= 3;
      const answer = await send();
      return isLost ? new Promise(() => {}) : answer;
    });
    expect(await offsetsOf(log.records())).toEqual([0]);
    await until(async () => (await cursors()) === 0);
  });

  test("has the stream's replicas in an account that allows no other number", async () => {
    const error = { code: 400, err_code: 10120, description: "no applicable tiered limit" };
    const { log } = await staged(async (body, send) => {
      if (body.config.num_replicas !== 3) return { data: Buffer.from(JSON.stringify({ error })) };
      return send(JSON.stringify({ ...body, config: { ...body.config, num_replicas: 1 } }));
    });
    expect(await offsetsOf(log.records())).toEqual([0]);
  });
});
