import { join } from "node:path";
import { isLogError, LogError } from "@log/errors";
import { EMPTY_SEGMENT_BYTES, Segment, type Spare } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { publish } from "../diagnostics.js";
import type { Catalog } from "../directory/catalog.js";
import { describeSegment, diskBytesOf } from "../directory/manifest.js";
import { removeSegment, SPARE_FILE, segmentPath } from "../directory/names.js";
import { ignore } from "../support/serial.js";
import type { ManifestUpdates } from "./manifest-updates.js";
import { activeOptions } from "./segment-options.js";

/** The most of a segment that an early roll leaves unused. */
const MAX_UNUSED_SHARE = 1 / 16;

/**
 * Seals the active segment and begins the next, in two rounds of syncs:
 *
 * 1. Side by side: the old segment, the name of the new one, and the text of the new manifest.
 * 2. The name of the new manifest.
 *
 * So a listed segment always exists, a sealed one is always whole, and an unlisted one has no
 * records. The new segment's header needs no round: it is synced ahead of time, as a spare.
 */
export class Roller {
  /** The size of the segments that it has sealed. */
  sealedBytes = 0;
  readonly #settings: Settings;
  readonly #catalog: Catalog<Segment>;
  readonly #updates: ManifestUpdates;
  readonly #sparePath: string;
  /** Resolves to `undefined` if it could not be made. */
  #spare: Promise<Spare | undefined> | undefined;
  /** The base of the last segment whose roll was begun, so that an early one is tried only once. */
  #triedOffset = -1;
  /** Whether a roll has got to its second round, so that the segment may be sealed on disk. */
  #isSealing = false;

  constructor(settings: Settings, catalog: Catalog<Segment>, updates: ManifestUpdates) {
    this.#settings = settings;
    this.#catalog = catalog;
    this.#updates = updates;
    this.#sparePath = join(settings.dir, SPARE_FILE);
  }

  /** Makes the spare once the active segment is half full. */
  prepareIfDue(): void {
    if (this.#catalog.active.sizeBytes * 2 < this.#settings.segmentBytes) return;
    // If this fails the roll tries again, and has callers to tell.
    this.#spare ??= this.#createSpare().catch(() => undefined);
  }

  /**
   * Whether the segment will hardly take another group of appends like the one that is to be
   * synced. Rolling now makes that sync the first round, and the next group waits only for the second.
   */
  isDueEarly(groupBytes: number): boolean {
    const { segmentBytes, retention } = this.#settings;
    const { manifest, active } = this.#catalog;
    const roomBytes = segmentBytes - active.sizeBytes;
    const neededBytes = Math.min(2 * groupBytes, segmentBytes * MAX_UNUSED_SHARE);
    if (roomBytes < 0 || roomBytes >= neededBytes || active.baseOffset === this.#triedOffset)
      return false;
    // Retention spares only the active segment, and must not take the newest records at once.
    const keptBytes = diskBytesOf(describeSegment(manifest.active, active)) + EMPTY_SEGMENT_BYTES;
    return keptBytes <= (retention.maxBytes ?? Number.POSITIVE_INFINITY);
  }

  /**
   * The segment must be flushed, and take no append until this is done. `syncOld` syncs it.
   * @param minBaseOffset For the new segment. Any offsets that it skips are a gap in the sealed one.
   */
  async roll(syncOld: () => Promise<void>, minBaseOffset: number): Promise<void> {
    const startMs = performance.now();
    const { manifest, active } = this.#catalog;
    this.#triedOffset = active.baseOffset;
    // A sealed store ends with its last entry, and the first round puts that size on disk.
    active.giveBackSpace();
    // A mark that power loss tore would be damage in a sealed segment, so none follows this sync.
    active.mark();
    const endOffset = active.nextOffset;
    const baseOffset = Math.max(endOffset, minBaseOffset);
    const sealed = { ...describeSegment(manifest.active, active), nextOffset: baseOffset };
    const name = { baseOffset, generation: 0 };
    const synced = syncOld();
    const spare = this.#takeSpare();
    const created = spare.then((taken) => {
      const options = { ...activeOptions(this.#settings, name), spare: taken };
      return Segment.create(segmentPath(this.#settings, name), options);
    });
    const ready = Promise.all([created, synced]).then(([next]) => {
      if (active.nextOffset !== endOffset) {
        throw new LogError("LOG_IO", "A roll was cut short, because the process is exiting.");
      }
      this.#isSealing = true;
      // The next segment may fill as fast as this one did.
      this.prepareIfDue();
      return next;
    });
    ready.catch(ignore);
    try {
      const { id } = await spare;
      await this.#updates.apply(
        (current) => ({ sealed: [...current.sealed, sealed], active: { ...name, id } }),
        ready,
      );
    } catch (error) {
      await Promise.allSettled([synced, ready, created.then((next) => next.release())]);
      this.#isSealing = false;
      if (!isLogError(error, "LOG_FAILED")) await removeSegment(this.#settings, name).catch(ignore);
      throw error;
    }
    this.#isSealing = false;
    this.sealedBytes += sealed.sizeBytes;
    publish.roll({
      dir: this.#settings.dir,
      baseOffset: name.baseOffset,
      sealedBytes: sealed.sizeBytes,
      durationMs: performance.now() - startMs,
    });
  }

  /** Like `roll`, on a full disk: the new segment's header gets space from the reserve. */
  async rollOnReserve(syncOld: () => Promise<void>, minBaseOffset: number): Promise<void> {
    await this.#updates.shrinkReserve();
    await this.roll(syncOld, minBaseOffset);
  }

  /** Whether the active segment can still take records, at the price of any roll under way. */
  get canCallOff(): boolean {
    return !this.#isSealing;
  }

  /** Removes the spare, or the one that a crash left. */
  async close(): Promise<void> {
    await this.#spare;
    try {
      this.#settings.fs.removeSync(this.#sparePath);
    } catch {
      // It holds no records, and the next writer replaces it.
    }
  }

  async #takeSpare(): Promise<Spare> {
    const prepared = this.#spare;
    this.#spare = undefined;
    return (await prepared) ?? this.#createSpare();
  }

  #createSpare(): Promise<Spare> {
    return Segment.createSpare(this.#sparePath, { fs: this.#settings.fs });
  }
}
