import type { Segment } from "@log/segment";
import type { Catalog } from "../directory/catalog.js";
import { type Batch, producerOf } from "./batch.js";
import type { ManifestUpdates } from "./manifest-updates.js";

/**
 * A log stays in format 1, which release 1 can open, until a record needs more. The manifest says so
 * before that record is written, and meanwhile the append waits in the backlog.
 */
export class FormatUpgrade {
  /** Whether the backlog must stay out of the segment until `run` has been. */
  isDue = false;
  readonly #catalog: Catalog<Segment>;
  readonly #updates: ManifestUpdates;
  readonly #wakeLoop: () => void;
  #needsProducers = false;

  constructor(catalog: Catalog<Segment>, updates: ManifestUpdates, wakeLoop: () => void) {
    this.#catalog = catalog;
    this.#updates = updates;
    this.#wakeLoop = wakeLoop;
  }

  isNeededFor(batch: Batch): boolean {
    const { format, producers } = this.#catalog.manifest;
    if (producers === undefined && producerOf(batch) !== undefined) return true;
    return format === 1 && Array.isArray(batch) && batch.some(hasHeaders);
  }

  /** For a batch in the backlog that needs it. */
  request(batch: Batch): void {
    this.isDue = true;
    this.#needsProducers ||= producerOf(batch) !== undefined;
    this.#wakeLoop();
  }

  /** For when the backlog has been rejected. */
  cancel(): void {
    this.isDue = false;
    this.#needsProducers = false;
  }

  async run(): Promise<void> {
    await this.#updates.apply(({ producers }) => {
      const none = { offset: this.#catalog.active.syncedOffset, rows: [] };
      return { format: 2, producers: producers ?? (this.#needsProducers ? none : undefined) };
    });
    // The first producer may have come while the manifest was being written for headers.
    this.isDue = this.#needsProducers && this.#catalog.manifest.producers === undefined;
  }
}

function hasHeaders({ headers }: { headers?: unknown }): boolean {
  return headers !== undefined;
}
