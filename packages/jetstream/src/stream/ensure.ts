import type { StreamConfig, StreamInfo } from "@nats-io/jetstream";
import { API, isRefusal, Setback } from "../nats/errors.js";
import type { Link } from "../nats/link.js";

/** The settings of the stream, or `undefined` if there is none. Ask this before any message. */
export async function findStream(link: Link, name: string): Promise<StreamConfig | undefined> {
  try {
    return configOf(await link.call(({ streams }) => streams.info(name)));
  } catch (error) {
    if (isRefusal(error, API.streamNotFound)) return undefined;
    throw error;
  }
}

/** The settings of the stream, which is made from `wanted` if there is none. Never changes one. */
export async function ensureStream(
  link: Link,
  wanted: Partial<StreamConfig> & { name: string },
): Promise<StreamConfig> {
  const found = await findStream(link, wanted.name);
  if (found !== undefined) return found;
  try {
    return configOf(await link.call(({ streams }) => streams.add(wanted)));
  } catch (error) {
    // Whoever loses a race to make it is refused, in one of several ways.
    const rival = await findStream(link, wanted.name);
    if (rival === undefined) throw error;
    return rival;
  }
}

/**
 * Server 2.9 lists a new stream before it has storage, and crashes if it is then asked for a
 * message. Until the storage is there, the time of creation is Go's zero: the year 1.
 */
function configOf({ config, created }: StreamInfo): StreamConfig {
  if (!created.startsWith("0001-")) return config;
  throw new Setback(`Someone else is still making the stream ${config.name}.`);
}
