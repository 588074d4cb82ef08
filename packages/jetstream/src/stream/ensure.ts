import type { StreamConfig, StreamInfo } from "@nats-io/jetstream";
import { API, isRefusal, TransientError } from "../nats/errors.js";
import type { Link } from "../nats/link.js";

/** The stream's settings, or `undefined` if there is no stream. Call before reading a message. */
export async function findStream(link: Link, name: string): Promise<StreamConfig | undefined> {
  try {
    return configOf(await link.call(({ streams }) => streams.info(name), `info ${name}`));
  } catch (error) {
    if (isRefusal(error, API.streamNotFound)) return undefined;
    throw error;
  }
}

/** The stream's settings. A missing stream is made from `wanted`; an existing one is unchanged. */
export async function ensureStream(
  link: Link,
  wanted: Partial<StreamConfig> & { name: string },
): Promise<StreamConfig> {
  const found = await findStream(link, wanted.name);
  if (found !== undefined) return found;
  try {
    return configOf(await link.call(({ streams }) => streams.add(wanted), `add ${wanted.name}`));
  } catch (error) {
    // Whoever loses a race to make the stream is refused, in one of several ways.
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
  throw new TransientError(`Someone else is still making the stream ${config.name}.`);
}
