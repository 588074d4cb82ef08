import type { LogRecord } from "@log/log";
import { type Message, openDeadLetters, openInbox, readOutbox } from "./logs.js";

/** Delivers the outbox. Of two that run this, one is the other's standby. */
export async function work(dir: string): Promise<void> {
  await using outbox = await readOutbox(dir);
  await using deadLetters = await openDeadLetters(dir);
  await using inbox = await openInbox(dir);

  const tried = new Set<number>();
  async function deliver({ offset, value }: LogRecord<Message>): Promise<void> {
    if (value.to === "nobody") throw new Error("no such address");
    const isUnlucky = offset % 100 === 50 && !tried.has(offset);
    tried.add(offset);
    if (isUnlucky) throw new Error("try again later");
    await inbox.append(value);
  }

  // The standby waits here until the worker closes or dies.
  const mailer = await outbox.consumer("mailer", { lockTimeoutMs: Infinity });
  process.send?.("worker");

  const stop = new AbortController();
  process.once("SIGTERM", () => stop.abort());
  await mailer.run(deliver, {
    concurrency: 8,
    retries: 2,
    onFailure: (error, { value }) => deadLetters.append(value, { headers: { error: `${error}` } }),
    signal: stop.signal,
  });
}
