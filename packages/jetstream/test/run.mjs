// Usage: node run.mjs mirror|restore <dir> <servers> <stream>. A process for tests to kill.
// It sends its parent each report of progress.
import { Log } from "@log/log";
import { connect } from "@nats-io/transport-node";
import { mirror, restore } from "../dist/index.js";

const [verb, dir, servers, stream] = process.argv.slice(2);
const connection = await connect({
  servers: servers.split(","),
  maxReconnectAttempts: -1,
  reconnectTimeWait: 50,
});
const options = { connection, stream, onProgress: (progress) => process.send(progress) };
process.once("disconnect", () => process.exit(1));
if (verb === "restore") await restore(dir, options);
else await mirror(await Log.open(dir, { readOnly: true }), { ...options, follow: true });
