import { Failure } from "../failure.js";

export type Peers = Awaited<ReturnType<typeof loadPeers>>;

/** Optional peers, so that users of the embedded log never install or load the NATS client. */
export async function loadPeers() {
  try {
    return {
      jetstream: await import("@log/jetstream"),
      client: await import("@nats-io/transport-node"),
    };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new Failure(
      "mirror and restore need the NATS client. Where logctl is installed, run: npm install @nats-io/jetstream@3.4 @nats-io/nats-core@3.4 @nats-io/transport-node@3.4. If logctl came from @log/cli, add the tarball of @log/jetstream too.",
    );
  }
}
