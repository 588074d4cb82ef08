// Files with a row for each sealed segment. A sealed store never changes, so a row cannot go stale.
// They are caches: they need no sync, and one that is missing or damaged costs one reading.
import { join } from "node:path";
import { writeFully } from "@log/fs";
import type { Place } from "../arguments/settings.js";
import { decodeDocument, encodeDocument } from "../directory/document.js";
import { readStart } from "../directory/files.js";
import type { ListedSegment } from "../directory/manifest.js";
import { COMPACTION_FILE, PACKED_FILE } from "../directory/names.js";
import { ignoringFailure } from "../support/errors.js";

const MAX_FILE_BYTES = 128 * 1024 * 1024;
const FILES = { compaction: COMPACTION_FILE, packed: PACKED_FILE };

export function keyOf({ baseOffset, generation, id }: ListedSegment): string {
  return `${baseOffset} ${generation} ${id}`;
}

export function loadRows({ fs, dir }: Place, kind: keyof typeof FILES): unknown[] {
  const path = join(dir, FILES[kind]);
  const rows = ignoringFailure(() => {
    const bytes = readStart(fs, path, MAX_FILE_BYTES);
    return bytes && decodeDocument(kind, bytes, path)?.segments;
  });
  return Array.isArray(rows) ? rows : [];
}

export function saveRows({ fs, dir }: Place, kind: keyof typeof FILES, rows: unknown[]): void {
  ignoringFailure(() => {
    const file = fs.open(join(dir, FILES[kind]), "create");
    try {
      writeFully(file, encodeDocument(kind, { segments: rows }), 0);
    } finally {
      file.close();
    }
  });
}
