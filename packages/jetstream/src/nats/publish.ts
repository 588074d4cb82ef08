import type { LogError } from "@log/errors";
import type { ApiError } from "@nats-io/jetstream";
import type { Msg, MsgHdrs } from "@nats-io/nats-core";
import { noAnswer, refusal, translate } from "./errors.js";
import type { Link } from "./link.js";

/** The most messages in flight at once. It also bounds the size of a mirror's plan. */
export const WINDOW_MESSAGES = 2048;

export interface Outgoing {
  headers: MsgHdrs;
  data: Uint8Array;
}

/** A message's sequence if it was stored, an error if it was not, and `undefined` if unknown. */
export type Outcome = number | LogError | undefined;

/**
 * Sends all of `messages` at once, and waits for their answers. They share one subscription and
 * one timer, where the client's own `publish` would spend a timer and several promises on each.
 */
export async function publish(
  link: Link,
  subject: string,
  messages: readonly Outgoing[],
  silenceMs?: number,
): Promise<Outcome[]> {
  const outcomes = new Array<Outcome>(messages.length).fill(undefined);
  let unanswered = messages.length;
  const send = (inbox: string) => {
    for (const [at, { data, headers }] of messages.entries()) {
      link.connection.publish(subject, data, { headers, reply: `${inbox}.${at}` });
    }
  };
  const receive = (answer: Msg) => {
    const at = Number(answer.subject.slice(answer.subject.lastIndexOf(".") + 1));
    if (outcomes[at] === undefined) unanswered--;
    outcomes[at] = outcomeOf(link.streamName, answer);
    return unanswered === 0;
  };
  await link.exchange(send, receive, silenceMs);
  return outcomes;
}

function outcomeOf(stream: string, answer: Msg): number | LogError {
  // The server itself answers with a bare status when no stream is listening.
  if (answer.data.length === 0) return noAnswer(stream);
  try {
    const { seq, error } = answer.json<{ seq: number; error?: ApiError }>();
    return error === undefined ? seq : refusal(stream, error);
  } catch (error) {
    return translate(stream, error);
  }
}
