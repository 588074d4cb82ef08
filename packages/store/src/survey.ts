import { type FileSystem, nodeFs, readFully } from "@log/fs";
import { findBlankSpace, tornBytesOf } from "./blank-space.js";
import { type Entry, entryFlagsOf, FOLLOWS_SYNC, Framing } from "./entry.js";
import { EntryReader } from "./entry-reader.js";
import { FIRST_POSITION, Header, MARK_BYTES, markPosition } from "./header.js";

export interface SurveyOptions {
  fs?: FileSystem;
  /** The store's id, if known from elsewhere. It unlocks a file whose header is damaged. */
  id?: number;
  /** The size of a finished store, if known from elsewhere. */
  sizeBytes?: number;
}

/** What a survey finds, in file order: a header, then entries and damage, then the end. */
export type Finding =
  | { kind: "header"; id: number; note: Buffer | undefined }
  | { kind: "entries"; entries: Entry[] }
  | { kind: "damage"; position: number; endPosition: number }
  /** Past `sizeBytes` lie an unfinished write and blank space, which the next writer will cut. */
  | { kind: "end"; sizeBytes: number; tornBytes: number };

/** Reads every byte of a store, through any damage, and changes nothing. Safe beside a writer. */
export function* survey(path: string, options: SurveyOptions = {}): Generator<Finding> {
  const file = (options.fs ?? nodeFs()).open(path, "read");
  try {
    let header = new Header(file, path);
    if (header.isIntact) header.checkFormat();
    const id = options.id ?? header.likelyId;
    // A live writer may have been in the middle of a mark.
    if (!header.mark(0, id) || !header.mark(1, id)) header = new Header(file, path);
    const mark = header.newestMark(id);
    yield { kind: "header", id, note: mark?.note };
    yield* headerDamage(header, id);

    const fileBytes = file.size();
    const blankStart =
      options.sizeBytes === undefined ? findBlankSpace(file, fileBytes) : fileBytes;
    const reader = new EntryReader(path, new Framing(id), (into, at) => readFully(file, into, at));
    const sizeBytes =
      options.sizeBytes ??
      (mark === undefined
        ? yield* findEndWithoutMark(reader, blankStart, fileBytes)
        : yield* findEnd(reader, mark.syncedBytes, fileBytes));
    yield* walk(reader, FIRST_POSITION, sizeBytes, fileBytes);
    if (options.sizeBytes !== undefined && fileBytes > sizeBytes) {
      yield { kind: "damage", position: sizeBytes, endPosition: fileBytes };
    }
    const tornBytes =
      options.sizeBytes === undefined ? tornBytesOf(sizeBytes, blankStart, fileBytes) : 0;
    yield { kind: "end", sizeBytes, tornBytes };
  } finally {
    file.close();
  }
}

function* headerDamage(header: Header, id: number): Generator<Finding> {
  if (!header.isIntact || header.id !== id) {
    yield { kind: "damage", position: 0, endPosition: markPosition(0) };
  }
  for (const slot of [0, 1]) {
    if (header.mark(slot, id) !== undefined) continue;
    const position = markPosition(slot);
    yield { kind: "damage", position, endPosition: position + MARK_BYTES };
  }
}

function* walk(
  reader: EntryReader,
  from: number,
  end: number,
  fileBytes: number,
): Generator<Finding> {
  const limit = Math.min(end, fileBytes);
  for (let position = from; position < end; ) {
    const entries = reader.run(position, limit);
    const last = entries.at(-1);
    if (last !== undefined) {
      yield { kind: "entries", entries };
      position = last.nextPosition;
    } else {
      const next = reader.findNext(position + 1, limit);
      const endPosition = next < limit ? next : end;
      yield { kind: "damage", position, endPosition };
      position = endPosition;
    }
  }
}

/** With no mark left, nothing can be put down to a torn write. Only blank space is left out. */
function* findEndWithoutMark(
  reader: EntryReader,
  blankStart: number,
  fileBytes: number,
): Generator<Finding, number> {
  if (blankStart < fileBytes) {
    for (const finding of walk(reader, FIRST_POSITION, fileBytes, fileBytes)) {
      if (finding.kind === "damage" && finding.position >= blankStart) return finding.position;
      yield { kind: "entries", entries: [] };
    }
  }
  return Math.max(fileBytes, FIRST_POSITION);
}

/** The end of the last whole batch that is synced, or that follows synced bytes without a break. */
function* findEnd(
  reader: EntryReader,
  markedBytes: number,
  fileBytes: number,
): Generator<Finding, number> {
  let end = markedBytes;
  let isUnbroken = true;
  for (const finding of walk(reader, markedBytes, fileBytes, fileBytes)) {
    if (finding.kind !== "entries") {
      isUnbroken = false;
      continue;
    }
    for (const entry of finding.entries) {
      if (entryFlagsOf(entry) & FOLLOWS_SYNC) [end, isUnbroken] = [entry.position, true];
      if (isUnbroken && entry.endsBatch) end = entry.nextPosition;
    }
    // Nothing to report yet, but the caller gets a chance to pause.
    yield { kind: "entries", entries: [] };
  }
  return end;
}
