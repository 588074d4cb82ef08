// A wildcard subscriber, such as `nats sub ">"`, also gets the pings that are meant for a holder.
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

describeWithNats("a consumer's name, beside a wildcard subscriber", () => {
  const shared = sharedServer();

  async function held(wrap = (connection) => connection) {
    const stream = newStream();
    const connection = await connectTo(shared.server.url);
    const log = await openRemote(wrap(connection), stream);
    await log.append("x");
    await (await log.consumer("a")).commit(1);
    return { connection, stream, rival: await openRemote(shared.connection, stream) };
  }

  test.each([
    [">", () => {}],
    ["log-holder.*.*", (_, message) => message.respond("hello")],
  ])("on %s, is free once its holder's connection is gone", async (subject, callback) => {
    const { connection, stream, rival } = await held();
    const bystander = await connectTo(shared.server.url);
    bystander.subscribe(subject, { callback });
    await bystander.flush();
    await expect(rival.consumer("a")).rejects.toMatchObject(code("LOG_LOCKED"));
    await connection.close();
    expect((await until(() => rival.consumer("a").catch(() => false))).position).toBe(1);
    const state = async () => (await shared.manager.streams.info(`${stream}_log-state`)).state;
    await until(async () => (await state()).consumer_count === 0);
  });

  test("stays locked while its holder is too busy to answer", async () => {
    const deaf = (connection) =>
      replacing(connection, {
        subscribe: (subject, options) =>
          connection.subscribe(subject, subject.startsWith("log-holder.") ? {} : options),
      });
    const { rival } = await held(deaf);
    (await connectTo(shared.server.url)).subscribe(">");
    await expect(rival.consumer("a")).rejects.toMatchObject(code("LOG_LOCKED"));
  });
});
