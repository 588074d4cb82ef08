import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { findConsumerFiles, mendConsumers } from "../consumers/registry.js";
import { publish } from "../diagnostics.js";
import { Catalog, openListed } from "../directory/catalog.js";
import { ensureDirectory, lockDirectory } from "../directory/files.js";
import { checkInventory, takeInventory } from "../directory/inventory.js";
import type { Manifest } from "../directory/manifest.js";
import { saveManifest } from "../directory/manifest-file.js";
import { type SegmentFile, segmentPath, stemOf } from "../directory/names.js";
import { refillReserve } from "../directory/reserve.js";
import { corrupt } from "../support/errors.js";
import { TimeSlice } from "../support/time-slice.js";
import type { Recovery } from "../types.js";
import { segmentOptions } from "./segment-options.js";
import { Writer } from "./writer.js";

export function nothingRecovered(): Recovery {
  return { cutBytes: 0, rebuiltIndexes: [], removedFiles: [], rewoundConsumers: [] };
}

/** Takes the lock, then makes a new log or recovers the one that is there. */
export async function openWriter(settings: Settings) {
  // Asking loads the native binding, which would else stall the event loop at the first index write.
  void settings.fs.mapping;
  await ensureDirectory(settings.fs, settings.dir);
  const lock = lockDirectory(settings);
  try {
    const inventory = takeInventory(settings, settings.initialOffset);
    checkInventory(settings, inventory);
    const { manifest, leftovers } = inventory;
    const { catalog, recovery } =
      manifest === undefined
        ? await create(settings, leftovers)
        : await recover(settings, manifest, leftovers);
    return { writer: new Writer(settings, catalog, lock), recovery };
  } catch (error) {
    lock.release();
    throw error;
  }
}

async function create(settings: Settings, leftovers: SegmentFile[]) {
  const recovery = { ...nothingRecovered(), removedFiles: await removeAll(settings, leftovers) };
  const name = { baseOffset: settings.initialOffset, generation: 0 };
  const active = await Segment.create(segmentPath(settings, name), segmentOptions(settings, name));
  try {
    const manifest: Manifest = {
      id: settings.id ?? randomUUID(),
      revision: 0,
      firstOffset: name.baseOffset,
      compactedOffset: name.baseOffset,
      sealed: [],
      active: { ...name, id: active.id },
    };
    recovery.rewoundConsumers = await mendConsumers(settings, new TimeSlice(), name.baseOffset);
    await saveManifest(settings, manifest);
    return { catalog: new Catalog(settings, manifest, active), recovery };
  } catch (error) {
    active.release();
    throw error;
  }
}

async function recover(settings: Settings, manifest: Manifest, leftovers: SegmentFile[]) {
  const slice = new TimeSlice();
  // Nothing is changed before these files are known to be ours, and of a format that we know.
  await findConsumerFiles(settings, slice, () => false);
  openListed(settings, manifest.active).release();
  const path = segmentPath(settings, manifest.active);
  const active = await Segment.open(path, segmentOptions(settings, manifest.active));
  try {
    if (active.nextOffset < manifest.firstOffset) {
      throw corrupt(`${path}.store ends before offset ${manifest.firstOffset}, which was synced`);
    }
    // The last writer may have died between renaming this manifest and syncing it.
    await settings.fs.syncDirectory(settings.dir);
    const recovery: Recovery = {
      cutBytes: active.recovery.cutBytes,
      rebuiltIndexes: active.recovery.rebuiltIndex ? [`${stemOf(manifest.active)}.index`] : [],
      removedFiles: await removeAll(settings, leftovers),
      rewoundConsumers: await mendConsumers(settings, slice, active.nextOffset),
    };
    refillReserve(settings);
    publish.recovery({ dir: settings.dir, ...recovery });
    return { catalog: new Catalog(settings, manifest, active), recovery };
  } catch (error) {
    active.release();
    throw error;
  }
}

async function removeAll({ fs, dir }: Settings, leftovers: SegmentFile[]): Promise<string[]> {
  const files = leftovers.map(({ file }) => file).sort();
  for (const file of files) await fs.remove(join(dir, file));
  return files;
}
