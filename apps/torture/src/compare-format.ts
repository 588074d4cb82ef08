import { fail } from "node:assert/strict";
import { join } from "node:path";
import { type FileSystem, readFully } from "@log/fs";
import { type Model, needsFormat2 } from "./model.js";

/** The format that the manifest in `dir` states, if there is one. */
export function formatOf(fs: FileSystem, dir: string): number | undefined {
  const path = join(dir, "log.manifest");
  if (fs.stat(path) === undefined) return undefined;
  const file = fs.open(path, "read");
  const lead = Buffer.alloc("@log manifest 1".length);
  readFully(file, lead, 0);
  file.close();
  return Number(lead.toString().at(-1));
}

/** Throws if release 1 would open a log that it cannot read, or refuse one that uses nothing new. */
export function compareFormat(format: number | undefined, nextOffset: number, model: Model): void {
  if (format === 2 && !model.mayBeFormat2) fail("The log has left format 1 for no reason.");
  const batch = model.batches.find((one) => one.endOffset <= nextOffset && needsFormat2(one));
  if (format !== 2 && batch !== undefined) {
    fail(`The manifest has format ${format}, but offset ${batch.records[0]?.offset} needs 2.`);
  }
}
