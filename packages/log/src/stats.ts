import { Segment } from "@log/segment";
import type { Place, Settings } from "./arguments/settings.js";
import { listConsumers } from "./consumers/registry.js";
import { sizeOf } from "./directory/files.js";
import { totalBytes } from "./directory/manifest.js";
import { stemOf, storeFileOf } from "./directory/names.js";
import type { Frontier } from "./frontier.js";
import type { Reader } from "./read/reader.js";
import type { ConsumerStats, LogStats, Writes } from "./types.js";

export async function consumerStats(place: Place, reader: Reader): Promise<ConsumerStats[]> {
  reader.checkOpen();
  const consumers = await listConsumers(place, reader.slice);
  await reader.catchUp();
  const { nextOffset } = reader.frontier;
  return consumers.map(({ name, position }) => ({
    name,
    position,
    lag: Math.max(0, nextOffset - position),
  }));
}

export function writesOf({ catalog: { active } }: Frontier): Writes {
  return active instanceof Segment && active.isMapped ? "mapped" : "plain";
}

export async function logStats(settings: Settings, reader: Reader): Promise<LogStats> {
  const consumers = await consumerStats(settings, reader);
  const { catalog, nextOffset, durableOffset } = reader.frontier;
  const { id, firstOffset } = catalog.manifest;
  const segments = catalog.describe();
  let indexBytes = reader.frontier.keyIndex?.sizeBytes ?? 0;
  for (const segment of segments) {
    indexBytes += sizeOf(settings, `${stemOf(segment)}.index`);
    await reader.slice.pause("chore");
  }
  return {
    id,
    firstOffset,
    nextOffset,
    durableOffset,
    sizeBytes: totalBytes(segments),
    indexBytes,
    index: settings.index.name,
    mapping: settings.fs.mapping,
    writes: writesOf(reader.frontier),
    segments: segments.map(({ id: _id, generation, ...facts }) => ({
      file: storeFileOf({ baseOffset: facts.baseOffset, generation }),
      ...facts,
    })),
    consumers,
  };
}
