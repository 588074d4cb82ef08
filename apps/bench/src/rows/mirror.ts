import { join } from "node:path";
import type { NatsConnection } from "@nats-io/transport-node";
import type { Case, Context, Row } from "../model.js";
import { startServer } from "../run/nats-server.js";
import { handleOf, load, loadLog } from "../subjects/log.js";
import { Appender, all } from "../work/loops.js";
import { checkCount, Records, randomIndexes } from "../work/records.js";
import { RATE } from "./cases.js";
import { inWords, type Sizes } from "./sizes.js";

type Client = typeof import("@nats-io/jetstream");
type Transport = typeof import("@nats-io/transport-node");

/** As many as the mirror has in flight. */
const WINDOW = 2048;
const READ_BACK_COUNT = 20;

const records = new Records();

interface Session {
  context: Context;
  client: Client;
  connection: NatsConnection;
}

/** Puts the first `count` records into a new stream, and resolves to the seconds that took. */
type Ship = (session: Session, stream: string, count: number) => Promise<number>;

const byMirror: Ship = async ({ context, connection }, stream, count) => {
  const { Log } = await loadLog(context.sources);
  const { mirror } = await load<typeof import("@log/jetstream")>(context.sources, "@log/jetstream");
  const log = await Log.open(join(context.dir, stream));
  await new Appender(handleOf(log), records).inBatches(all(count));
  await log.sync();
  const seconds = await context.time(() => mirror(log, { connection, stream }));
  await log.close();
  return seconds;
};

const byClient: Ship = async ({ context, client, connection }, stream, count) => {
  const manager = await client.jetstreamManager(connection);
  await manager.streams.add({ name: stream, subjects: [stream], storage: "file" });
  const publisher = client.jetstream(connection, { timeout: 60_000 });
  let next = 0;
  const publishInTurn = async () => {
    while (next < count) {
      const index = next++;
      await publisher.publish(stream, records.at(index), { expect: { lastSequence: index } });
    }
  };
  return context.time(() => Promise.all(Array.from({ length: WINDOW }, publishInTurn)));
};

async function checkStream({ client, connection }: Session, stream: string, count: number) {
  const { streams } = await client.jetstreamManager(connection);
  const { state } = await streams.info(stream);
  checkCount("messages in the stream", state.messages, count);
  for (const index of randomIndexes(READ_BACK_COUNT, 0, count, 1)) {
    const message = await streams.getMessage(stream, { seq: state.first_seq + index });
    records.checkEveryByte(index, message?.data);
  }
}

function shipping(ship: Ship, count: number, warmUp: number): Case["run"] {
  return async (context) => {
    const servers = await startServer(context.dir);
    const { connect } = await load<Transport>(context.sources, "@nats-io/transport-node");
    const client = await load<Client>(context.sources, "@nats-io/jetstream");
    const session = { context, client, connection: await connect({ servers }) };
    await ship(session, "warm-up", warmUp);
    const seconds = await ship(session, "timed", count);
    await checkStream(session, "timed", count);
    await session.connection.close();
    return { rate: count / seconds };
  };
}

export function mirrorRow(sizes: Sizes): Row {
  const count = sizes.of(30_000);
  const warmUp = sizes.of(10_000);
  return {
    id: "mirror",
    title: "Mirror to NATS JetStream",
    method:
      `Ships ${inWords(count)} records to a new stream with one replica, on a nats-server on ` +
      `loopback. The bare client keeps ${inWords(WINDOW)} publishes in flight, each with its ` +
      "expected last sequence. The mirror's time includes making the stream and reading the log.",
    metrics: [RATE],
    cases: [
      { name: "@log", subject: "log", run: shipping(byMirror, count, warmUp) },
      { name: "bare client", subject: "bare", run: shipping(byClient, count, warmUp) },
    ],
    targets: [{ of: "@log", against: { name: "bare client" }, bound: "at least", value: 0.8 }],
  };
}
