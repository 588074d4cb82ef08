import type { Incoming } from "../nats/cursor.js";
import type { Stream } from "./stream.js";

const POLL_MESSAGES = 32;
const POLL_INTERVAL_MS = 250;

/**
 * What a cursor's pull would give, at a request for each message, for a reader that the server
 * allows no consumer. If there is no message yet, it pauses before it says so.
 */
export async function poll(stream: Stream, sequence: number, maxMessages: number) {
  const first = await stream.incomingFrom(sequence);
  if (first === undefined) {
    await stream.link.sleep(POLL_INTERVAL_MS);
    return [];
  }
  const messages: Incoming[] = [first];
  const length = Math.min(maxMessages, POLL_MESSAGES) - 1;
  const rest = Array.from({ length }, (_, at) => stream.incomingFrom(first.sequence + 1 + at));
  for (const message of await Promise.all(rest)) {
    // A later request may have found a message that was stored after this one found none.
    if (message === undefined) break;
    if (message.sequence > (messages.at(-1) as Incoming).sequence) messages.push(message);
  }
  return messages;
}
