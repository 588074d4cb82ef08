import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { JetStreamLog } from "@log/jetstream";
import { type CommitLog, json, Log } from "@log/log";
import { connect } from "@nats-io/transport-node";
import { createFeed } from "./feed.js";

const DEFAULT_DIR = fileURLToPath(new URL("../data", import.meta.url));
const { NATS_URL, FEED_DIR = DEFAULT_DIR, PORT = "8080" } = process.env;

async function main(): Promise<void> {
  const connection = NATS_URL
    ? await connect({ servers: NATS_URL.split(","), maxReconnectAttempts: -1 })
    : undefined;
  // The only lines that know which back end it is.
  const log: CommitLog<unknown> = connection
    ? await JetStreamLog.open(connection, { stream: "feed", codec: json() })
    : await Log.open(FEED_DIR, { codec: json(), durability: "fsync" });

  const server = createFeed(log).listen(Number(PORT), "127.0.0.1");
  await once(server, "listening");
  const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/events`;
  console.log(`The feed is at ${url}, kept in ${connection ? "the stream feed" : FEED_DIR}.
  Follow:  curl -N ${url}
  Append:  curl -H 'content-type: application/json' -d '{"hello":"world"}' ${url}`);

  await stopped;
  server.close();
  await log.close();
  server.closeAllConnections();
  await connection?.close();
}

main().catch((error: Error) => {
  console.error(`The feed has failed: ${error.message}`);
  process.exit(1);
});
