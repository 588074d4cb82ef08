import { SegmentReader } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { corrupt } from "../support/errors.js";
import { Queue } from "../support/queue.js";
import {
  describeSegment,
  isSealed,
  type ListedSegment,
  type Manifest,
  type SealedSegment,
} from "./manifest.js";
import { segmentPath } from "./names.js";

interface Known {
  readonly reader: SegmentReader;
  isOpen: boolean;
  /** Whether it has been read since it was last passed over for closing. */
  isInUse: boolean;
}

/**
 * The segments of one handle. Sealed ones open on demand. Past `maxOpenSegments`, one that has not
 * been read lately is suspended: it has no descriptor or mapping, but keeps what it has learnt of
 * its offsets. Any `await` may close a segment, so nobody holds one across it.
 */
export class Catalog<Active extends SegmentReader = SegmentReader> {
  manifest: Manifest;
  active: Active;
  readonly #settings: Settings;
  #known = new Map<SealedSegment, Known>();
  /** The keys of those that are open, in the order in which they come up for closing. */
  readonly #open = new Queue<SealedSegment>();

  constructor(settings: Settings, manifest: Manifest, active: Active) {
    this.#settings = settings;
    this.manifest = manifest;
    this.active = active;
  }

  /** Every segment as it is now, the active one last. */
  describe(): SealedSegment[] {
    return [...this.manifest.sealed, describeSegment(this.manifest.active, this.active)];
  }

  /** The listing of the segment that covers `offset`, or of the first if none does. */
  listingOf(offset: number): SealedSegment | ListedSegment {
    const { sealed, active } = this.manifest;
    if (offset >= active.baseOffset || sealed.length === 0) return active;
    let low = 0;
    for (let high = sealed.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if ((sealed[middle] as SealedSegment).baseOffset <= offset) low = middle;
      else high = middle;
    }
    return sealed[low] as SealedSegment;
  }

  /** `LOG_NOT_FOUND` if its file is gone. */
  segmentOf(offset: number): SegmentReader {
    if (offset >= this.active.baseOffset) return this.active;
    const listing = this.listingOf(offset) as SealedSegment;
    const known = this.#known.get(listing);
    if (!known?.isOpen) return this.#openSealed(listing, known?.reader);
    known.isInUse = true;
    return known.reader;
  }

  /** Moves to a newer manifest, and lets go at once of the files that it no longer lists. */
  adopt(manifest: Manifest, active: Active = this.active): void {
    if (active !== this.active) this.active.release();
    this.manifest = manifest;
    this.active = active;
    const before = this.#known;
    this.#known = new Map();
    this.#open.clear();
    for (const [listing, known] of before) {
      const current = this.listingOf(listing.baseOffset);
      if (!isSealed(current) || !isSameSegment(current, listing)) {
        known.reader.release();
        continue;
      }
      this.#known.set(current, known);
      if (known.isOpen) this.#open.push(current);
    }
  }

  release(): void {
    for (const { reader } of this.#known.values()) reader.release();
    this.#known.clear();
    this.#open.clear();
    this.active.release();
  }

  #openSealed(listing: SealedSegment, suspended: SegmentReader | undefined): SegmentReader {
    while (this.#open.length >= this.#settings.maxOpenSegments) this.#closeOrPassOver();
    suspended?.resume();
    const reader = suspended ?? openListed(this.#settings, listing);
    this.#known.set(listing, { reader, isOpen: true, isInUse: false });
    this.#open.push(listing);
    return reader;
  }

  #closeOrPassOver(): void {
    const listing = this.#open.first as SealedSegment;
    const known = this.#known.get(listing) as Known;
    this.#open.dropFirst();
    if (known.isInUse) {
      known.isInUse = false;
      this.#open.push(listing);
    } else if (known.reader.suspend()) {
      known.isOpen = false;
    } else {
      known.reader.release();
      this.#known.delete(listing);
    }
  }
}

export function isSameSegment(a: ListedSegment, b: ListedSegment): boolean {
  return a.id === b.id && a.baseOffset === b.baseOffset && a.generation === b.generation;
}

/** Opens a segment for reading, and makes sure that it is the one that the manifest means. */
export function openListed(settings: Settings, listing: ListedSegment): SegmentReader {
  const { fs, index, onError, readOnly } = settings;
  const path = segmentPath(settings, listing);
  const sealed = isSealed(listing) ? listing : undefined;
  const options = { fs, index, onError, baseOffset: listing.baseOffset };
  const reader = SegmentReader.openReader(path, { ...options, sealed, savesIndex: !readOnly });
  if (reader.id === listing.id) return reader;
  reader.release();
  throw corrupt(
    `${path}.store, which should hold offset ${listing.baseOffset}, is from another log`,
  );
}
