import type { StreamConfig } from "@nats-io/jetstream";
import { API, isRefusal, Setback } from "../nats/errors.js";
import type { Link } from "../nats/link.js";

/** The settings of the stream, which is made from `wanted` if there is none. Never changes one. */
export async function ensureStream(
  link: Link,
  wanted: Partial<StreamConfig> & { name: string },
): Promise<StreamConfig> {
  try {
    return (await link.call(({ streams }) => streams.info(wanted.name))).config;
  } catch (error) {
    if (!isRefusal(error, API.streamNotFound)) throw error;
  }
  try {
    return (await link.call(({ streams }) => streams.add(wanted))).config;
  } catch (error) {
    if (!isRefusal(error, API.nameInUse)) throw error;
    throw new Setback(`Someone else is making the stream ${wanted.name}.`, error);
  }
}
