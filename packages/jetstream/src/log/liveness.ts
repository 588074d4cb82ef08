// Whether the holder of a lease is still connected, which it shows by a subscription.
import type { Subscription } from "@nats-io/nats-core";
import { TransientError } from "../nats/errors.js";
import type { Stream } from "../stream/stream.js";

/** How long a holder has to answer before the server is asked about it. */
const PING_MS = 1000;
/** A holder that leaves with a ping in hand never answers it. The server answers the next one. */
const REPEAT_MS = 40;

export function answerPings(stream: Stream, holder: string): Subscription {
  return stream.link.connection.subscribe(subjectOf(stream, holder), {
    callback: (error, message) => void (error ?? message.respond()),
  });
}

export async function isAlive(stream: Stream, holder: string): Promise<boolean> {
  const { link, stateStore } = stream;
  const subject = subjectOf(stream, holder);
  let answer: boolean | undefined;
  let isOverheard = false;
  // A bystander that answered every ping would keep the exchange from ever falling silent.
  const mayRepeat = () =>
    !isOverheard && !link.connection.isClosed() && !link.connection.isDraining();
  let repeats: NodeJS.Timeout | undefined;
  const exchange = link.exchange(
    (inbox) => {
      const ping = () => link.connection.publish(subject, "", { reply: `${inbox}.alive` });
      ping();
      repeats = setInterval(() => mayRepeat() && ping(), REPEAT_MS);
    },
    ({ headers, data }) => {
      // The holder and the server answer without a payload. Any other answer is a bystander's.
      if (data.length === 0) answer = headers?.code !== 503;
      else isOverheard = true;
      return answer !== undefined;
    },
    Math.min(PING_MS, link.attemptMs),
  );
  await exchange.finally(() => clearInterval(repeats));
  link.checkConnected();
  if (answer !== undefined) return answer;
  // Either the holder is busy, or it is gone and the ping went to a wildcard subscriber.
  return stateStore.hasSubscriber(subject).catch((error) => {
    if (error instanceof TransientError) throw error;
    return true;
  });
}

function subjectOf({ name }: Stream, holder: string): string {
  return `log-holder.${name}.${holder}`;
}
