import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { Segment } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { findConsumerFiles, mendConsumers } from "../consumers/registry.js";
import { publish } from "../diagnostics.js";
import { BoundDirectory } from "../directory/bound-directory.js";
import { Catalog, openListed } from "../directory/catalog.js";
import { copyStore, ensureDirectory } from "../directory/files.js";
import { isShared } from "../directory/hard-links.js";
import { checkInventory, takeInventory } from "../directory/inventory.js";
import { type LockCompanion, WriterLock } from "../directory/locks.js";
import type { Manifest } from "../directory/manifest.js";
import { saveManifest } from "../directory/manifest-file.js";
import { removeSegment, type SegmentFile, segmentPath, stemOf } from "../directory/names.js";
import { warnIfOnNetwork } from "../directory/network.js";
import { refillReserve } from "../directory/reserve.js";
import { asLogError, corrupt, isInUse } from "../support/errors.js";
import { waitForLock } from "../support/lock-wait.js";
import { ignore } from "../support/serial.js";
import { TimeSlice } from "../support/time-slice.js";
import type { Recovery } from "../types.js";
import { activeOptions } from "./segment-options.js";
import { Writer } from "./writer.js";

export function nothingRecovered(): Recovery {
  return { cutBytes: 0, rebuiltIndexes: [], removedFiles: [], rewoundConsumers: [] };
}

export interface Opened {
  writer: Writer;
  recovery: Recovery;
}

/** Takes the lock, then makes a new log or recovers the one that is there. */
export async function openWriter(given: Settings, companion?: LockCompanion): Promise<Opened> {
  const { writer, recovery, isNew } = await lockAndRecover(given, companion);
  try {
    await writer.start(recovery);
  } catch (error) {
    await writer.close().catch(ignore);
    throw error;
  }
  if (!isNew) publish.recovery({ dir: given.dir, ...recovery });
  return { writer, recovery };
}

async function lockAndRecover(given: Settings, companion: LockCompanion | undefined) {
  // Asking loads the native binding, which would else stall the event loop at the first index write.
  void given.fs.mapping;
  await ensureDirectory(given.fs, given.dir);
  warnIfOnNetwork(given);
  const { directory, lock } = await waitForLock(() => {
    // Bound anew at each try, since a restored backup may take the directory's place meanwhile.
    const directory = new BoundDirectory(given, "LOG_FAILED");
    return { directory, lock: new WriterLock(directory) };
  }, given.lockTimeoutMs);
  const settings = { ...given, fs: directory.fs };
  let opened: { catalog: Catalog<Segment>; recovery: Recovery } | undefined;
  try {
    if (companion !== undefined) await lock.start(companion);
    const inventory = takeInventory(settings, settings.initialOffset);
    checkInventory(settings, inventory);
    const { manifest, leftovers } = inventory;
    opened = await (manifest
      ? recover(settings, manifest, leftovers)
      : create(settings, leftovers));
    lock.keep();
    return {
      writer: new Writer(settings, directory, opened.catalog, lock),
      recovery: opened.recovery,
      isNew: manifest === undefined,
    };
  } catch (error) {
    opened?.catalog.release();
    lock.release();
    throw error;
  }
}

async function create(settings: Settings, leftovers: SegmentFile[]) {
  const recovery = { ...nothingRecovered(), removedFiles: await removeAll(settings, leftovers) };
  const name = { baseOffset: settings.initialOffset, generation: 0 };
  const active = await Segment.create(segmentPath(settings, name), activeOptions(settings, name));
  try {
    const manifest: Manifest = {
      format: 1,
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

async function recover(settings: Settings, found: Manifest, leftovers: SegmentFile[]) {
  const slice = new TimeSlice();
  // Nothing is changed before these files are known to be ours, and of a format that we know.
  await findConsumerFiles(settings, slice, () => false);
  openListed(settings, found.active).release();
  const path = `${segmentPath(settings, found.active)}.store`;
  const manifest = isShared(settings.fs, path)
    ? await copyActive(settings, slice, found, leftovers)
    : found;
  let active: Segment | undefined;
  let isUnlisted = manifest !== found;
  try {
    active = await Segment.open(
      segmentPath(settings, manifest.active),
      activeOptions(settings, manifest.active),
    );
    if (active.nextOffset < manifest.firstOffset) {
      throw corrupt(`${path} ends before offset ${manifest.firstOffset}, which was synced`);
    }
    // The last writer may have died between renaming this manifest and syncing it.
    await settings.fs.syncDirectory(settings.dir);
    if (isUnlisted) {
      isUnlisted = false;
      await saveManifest(settings, manifest);
      await removeSegment(settings, found.active);
    }
    const isRebuilt = active.recovery.rebuiltIndex && manifest === found;
    const recovery: Recovery = {
      cutBytes: active.recovery.cutBytes,
      rebuiltIndexes: isRebuilt ? [`${stemOf(manifest.active)}.index`] : [],
      removedFiles: await removeAll(settings, leftovers),
      rewoundConsumers: await mendConsumers(settings, slice, active.nextOffset),
    };
    refillReserve(settings);
    return { catalog: new Catalog(settings, manifest, active), recovery };
  } catch (error) {
    active?.release();
    // Else each try at a damaged log would leave another copy.
    if (isUnlisted) await removeSegment(settings, manifest.active).catch(ignore);
    throw error;
  }
}

/**
 * Copies an active store that a hard-linked log shares, and returns the manifest that would list the
 * copy. It gets a new name, so that read-only handles leave the shared file too.
 */
async function copyActive(
  settings: Settings,
  slice: TimeSlice,
  manifest: Manifest,
  leftovers: SegmentFile[],
) {
  const { fs } = settings;
  const revision =
    leftovers.reduce((top, one) => Math.max(top, one.generation), manifest.revision) + 1;
  const active = { ...manifest.active, generation: revision };
  const source = fs.open(`${segmentPath(settings, manifest.active)}.store`, "read");
  try {
    const target = fs.open(`${segmentPath(settings, active)}.store`, "create");
    await copyStore(source, target, () => slice.turn());
    return { ...manifest, revision, active };
  } catch (error) {
    await removeSegment(settings, active).catch(ignore);
    throw error;
  } finally {
    source.close();
  }
}

/** Returns the files that it removed. One that another program holds is no reason not to open. */
async function removeAll({ fs, dir, onError }: Settings, leftovers: SegmentFile[]) {
  const removed: string[] = [];
  for (const file of leftovers.map(({ file }) => file).sort()) {
    try {
      await fs.remove(join(dir, file));
      removed.push(file);
    } catch (error) {
      if (!isInUse(error)) throw error;
      onError(asLogError(error));
    }
  }
  return removed;
}
