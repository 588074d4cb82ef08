import { natsServer } from "./nats-server.mjs";

/** Vitest runs this once, before it starts the workers, which inherit the environment. */
export function setup() {
  process.env.NATS_SERVER = natsServer() ?? "";
}
