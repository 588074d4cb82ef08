import { DiscardPolicy, type StreamConfig, type StreamInfo } from "@nats-io/jetstream";
import { API, isRefusal, TransientError } from "../nats/errors.js";
import type { Link } from "../nats/link.js";

const SMALLEST_BYTES = 64 * 1024;
const TOO_BIG = [API.noMemory, API.noStorage, API.streamTooLarge, API.noPeers, API.serverFull];

type Wanted = Partial<StreamConfig> & { name: string };

/** What to do in an account that requires `max_bytes` of every stream. */
export interface Sizing {
  /** The size to ask for. It is halved until the server has room for it. */
  maxBytes: number;
  /** Runs first, since the stream may reserve all the room that is left. */
  beforeReserving?: () => Promise<void>;
}

/** The stream, or `undefined` if there is none. Call before reading a message. */
export async function findStream(link: Link, name: string): Promise<StreamInfo | undefined> {
  try {
    return checkMade(await link.call(({ streams }) => streams.info(name), `info ${name}`));
  } catch (error) {
    if (isRefusal(error, API.streamNotFound)) return undefined;
    throw error;
  }
}

/** A missing stream is made from `wanted`. An existing one is unchanged. */
export async function ensureStream(link: Link, wanted: Wanted, sizing: Sizing) {
  const found = await findStream(link, wanted.name);
  if (found !== undefined) return found;
  try {
    return await add(link, wanted).catch((error) => {
      if (!isRefusal(error, API.maxBytesRequired)) throw error;
      return addSized(link, wanted, sizing);
    });
  } catch (error) {
    // Whoever loses a race to make the stream is refused, in one of several ways.
    const rival = await findStream(link, wanted.name);
    if (rival === undefined) throw error;
    return rival;
  }
}

/** Nobody asked for this limit, so the full stream refuses new messages and drops no old one. */
async function addSized(link: Link, wanted: Wanted, sizing: Sizing): Promise<StreamInfo> {
  await sizing.beforeReserving?.();
  for (let bytes = sizing.maxBytes; ; bytes /= 2) {
    try {
      return await add(link, { ...wanted, max_bytes: bytes, discard: DiscardPolicy.New });
    } catch (error) {
      if (bytes <= SMALLEST_BYTES || !isRefusal(error, ...TOO_BIG)) throw error;
    }
  }
}

async function add(link: Link, config: Wanted): Promise<StreamInfo> {
  const key = `add ${config.name} ${config.max_bytes}`;
  return checkMade(await link.call(({ streams }) => streams.add(config), key));
}

/**
 * Server 2.9 lists a new stream before it has storage, and crashes if it is then asked for a
 * message. Until the storage is there, the time of creation is Go's zero: the year 1.
 */
function checkMade(info: StreamInfo): StreamInfo {
  if (!info.created.startsWith("0001-")) return info;
  throw new TransientError(`Someone else is still making the stream ${info.config.name}.`);
}
