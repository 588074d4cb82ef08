import { setTimeout as sleep } from "node:timers/promises";
import { MESSAGES_EACH, openOutbox } from "./logs.js";

/** Writes to its customers. Nothing here has to know who holds the log, or that the holder died. */
export async function produce(dir: string, customers: string[]): Promise<void> {
  const outbox = await openOutbox(dir);
  if (outbox.isHolder) process.send?.("holder");

  async function writeTo(to: string): Promise<void> {
    // One that replaces a killed producer goes on where that stopped.
    const last = await outbox.latest(to);
    for (let n = (last?.value.n ?? -1) + 1; n < MESSAGES_EACH; n++) {
      await outbox.append({ to, n }, { key: to });
      await sleep(15);
    }
  }
  await Promise.all(customers.map(writeTo));
}
