import { SegmentReader } from "@log/segment";
import type { Settings } from "../arguments/settings.js";
import { corrupt } from "../support/errors.js";
import {
  describeSegment,
  isSealed,
  type ListedSegment,
  type Manifest,
  type SealedSegment,
} from "./manifest.js";
import { segmentPath } from "./names.js";

/**
 * The segments of one handle. Sealed ones open on demand, and the least recently used closes.
 * Any `await` may close a segment, so nobody holds one across it.
 */
export class Catalog<Active extends SegmentReader = SegmentReader> {
  manifest: Manifest;
  active: Active;
  readonly #settings: Settings;
  readonly #open = new Map<SealedSegment, { reader: SegmentReader; lastUse: number }>();
  #uses = 0;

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
    const open = this.#open.get(listing) ?? this.#openSealed(listing);
    open.lastUse = ++this.#uses;
    return open.reader;
  }

  /** Moves to a newer manifest, and lets go at once of the files that it no longer lists. */
  adopt(manifest: Manifest, active: Active = this.active): void {
    if (active !== this.active) this.active.release();
    this.manifest = manifest;
    this.active = active;
    for (const [listing, open] of [...this.#open]) {
      this.#open.delete(listing);
      const current = this.listingOf(listing.baseOffset);
      if (isSealed(current) && isSameSegment(current, listing)) this.#open.set(current, open);
      else open.reader.release();
    }
  }

  release(): void {
    for (const { reader } of this.#open.values()) reader.release();
    this.#open.clear();
    this.active.release();
  }

  #openSealed(listing: SealedSegment) {
    if (this.#open.size >= this.#settings.maxOpenSegments) {
      const [oldest, { reader }] = [...this.#open].reduce((a, b) =>
        a[1].lastUse < b[1].lastUse ? a : b,
      );
      this.#open.delete(oldest);
      reader.release();
    }
    const open = { reader: openListed(this.#settings, listing), lastUse: 0 };
    this.#open.set(listing, open);
    return open;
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
