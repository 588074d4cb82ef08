import { once } from "node:events";
import { connect, type Server, type Socket } from "node:net";

/** Node accepts one connection in each turn of the event loop, and all clients come at a takeover. */
const BACKLOG = 4096;

export async function listenOn(server: Server, path: string): Promise<void> {
  // Unless it is exclusive, a worker of node:cluster would have its primary listen for it.
  await once(server.listen({ path, exclusive: true, backlog: BACKLOG }), "listening");
}

export async function connectTo(path: string): Promise<Socket> {
  const socket = connect({ path });
  await once(socket, "connect");
  return socket;
}
