import type { StoredRecord } from "@log/segment";
import type { Place } from "../arguments/settings.js";
import type { ListedSegment } from "../directory/manifest.js";
import { keyOf, loadRows, saveRows } from "./segment-cache.js";

const FIELDS = ["firstOffset", "deletedAt", "lastDeletedAt", "contentBytes"] as const;

/** What tells a compaction, without reading a segment, whether it has anything to remove there. */
export interface Facts {
  /** Of its first record. `Infinity` if it has none. */
  firstOffset: number;
  /** When its oldest tombstone was written. `Infinity` if it has none. */
  deletedAt: number;
  /** The same for its newest. `-Infinity` if it has none. */
  lastDeletedAt: number;
  /** The size of its keys, values, headers and producers. */
  contentBytes: number;
}

export function noFacts(): Facts {
  return { firstOffset: Infinity, deletedAt: Infinity, lastDeletedAt: -Infinity, contentBytes: 0 };
}

export function addToFacts(
  facts: Facts,
  offset: number,
  deletedAt: number | undefined,
  contentBytes: number,
): void {
  facts.firstOffset = Math.min(facts.firstOffset, offset);
  facts.contentBytes += contentBytes;
  if (deletedAt === undefined) return;
  facts.deletedAt = Math.min(facts.deletedAt, deletedAt);
  facts.lastDeletedAt = Math.max(facts.lastDeletedAt, deletedAt);
}

export function contentBytesOf({ key, value, headers, producer }: StoredRecord): number {
  const headerBytes = headers === undefined ? 0 : Buffer.byteLength(JSON.stringify(headers));
  const producerBytes = producer === undefined ? 0 : 8 + Buffer.byteLength(producer.id);
  return (key?.length ?? 0) + (value?.length ?? 0) + headerBytes + producerBytes;
}

/** The facts of sealed segments, kept in a file between compactions. */
export class SegmentFacts {
  readonly #place: Place;
  readonly #known = new Map<string, Facts>();
  #hasChanged = false;

  constructor(place: Place) {
    this.#place = place;
    for (const row of loadRows(place, "compaction")) {
      if (Array.isArray(row)) this.#known.set(String(row[0]), factsIn(row));
    }
  }

  get(segment: ListedSegment): Facts | undefined {
    return this.#known.get(keyOf(segment));
  }

  set(segment: ListedSegment, facts: Facts): void {
    this.#hasChanged ||= JSON.stringify(this.get(segment)) !== JSON.stringify(facts);
    this.#known.set(keyOf(segment), facts);
  }

  /** Keeps those of `segments`. It needs no sync, and a failure does no harm. */
  save(segments: readonly ListedSegment[]): void {
    if (!this.#hasChanged) return;
    const rows = segments.flatMap((segment) => {
      const facts = this.get(segment);
      return facts ? [[keyOf(segment), ...FIELDS.map((field) => facts[field])]] : [];
    });
    saveRows(this.#place, "compaction", rows);
  }
}

/** JSON has no Infinity, and writes null for it. */
function factsIn(row: unknown[]): Facts {
  const facts = noFacts();
  FIELDS.forEach((field, at) => {
    facts[field] = Number(row[at + 1] ?? facts[field]);
  });
  return facts;
}
