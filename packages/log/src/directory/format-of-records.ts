import type { StoredRecord } from "@log/segment";
import type { Manifest } from "./manifest.js";

/** The fields of a manifest that must be ahead of the records that it lists. */
export type Format = Pick<Manifest, "format" | "producers">;

/**
 * `known`, with whatever `records` need besides.
 * @param offset Where the next writer is to start looking for producers, if these are the first.
 */
export function formatFor(known: Format, records: readonly StoredRecord[], offset: number): Format {
  let { format, producers } = known;
  for (const { headers, producer } of records) {
    if (headers !== undefined || producer !== undefined) format = 2;
    if (producer !== undefined) producers ??= { offset, rows: [] };
  }
  return { format, producers };
}
