// The safeguards that `mutants.ts` takes away.

export interface Mutant {
  name: string;
  package: string;
  file: string;
  /** Must occur exactly once. */
  from: string;
  to: string;
  /** The tests that are to catch it, if a crash suite would do so only by luck. */
  tests?: string;
}

export const MUTANTS: Mutant[] = [
  {
    name: "the file sync",
    package: "store",
    file: "store.ts",
    from: "await this.file.sync();",
    to: "await undefined;",
  },
  {
    name: "the directory sync",
    package: "log",
    file: "directory/manifest-file.ts",
    from: "await fs.syncDirectory(dir);",
    to: "",
  },
  {
    name: "the sync of a spare",
    package: "store",
    file: "spare.ts",
    from: "await file.sync();",
    to: "",
  },
  {
    name: "a roll's wait for its first round",
    package: "log",
    file: "directory/manifest-file.ts",
    from: "await filesReady;",
    to: "",
  },
  {
    name: "the checksum check",
    package: "store",
    file: "entry.ts",
    from: "return sum === this.#seed(position + sizeBytes);",
    to: "return true;",
  },
  {
    name: "the flag that ends a batch",
    package: "store",
    file: "store.ts",
    from: "(endsBatch ? ENDS_BATCH : 0)",
    to: "ENDS_BATCH",
  },
  {
    name: "the cut of blank space before a roll",
    package: "log",
    file: "write/roller.ts",
    from: "active.giveBackSpace();",
    to: "",
  },
  {
    name: "the end of the space for mapped writes",
    package: "store",
    file: "mapped-writer.ts",
    from: " || position + length > this.#end",
    to: "",
  },
  {
    name: "format 2 for headers",
    package: "log",
    file: "write/format-upgrade.ts",
    from: "batch.some(hasHeaders)",
    to: "false",
  },
  {
    name: "the producers' snapshot before a trim",
    package: "log",
    file: "maintenance/trim.ts",
    from: "...writer.producers.changesToRemove(manifest, firstOffset)",
    to: "",
  },
  {
    name: "the producers' snapshot before a compaction",
    package: "log",
    file: "maintenance/compaction.ts",
    from: "writer.producers.changesToRemove(manifest, end)",
    to: "undefined",
  },
  {
    name: "the producers' forgetting of a failed call",
    package: "log",
    file: "write/appender.ts",
    from: "this.#producers.rewind(offset);",
    to: "",
  },
  {
    name: "a repeat's wait for its first call",
    package: "log",
    file: "write/gate.ts",
    from: "while (offset >= appender.nextOffset)",
    to: "while (false)",
  },
  {
    name: "the key index's forgetting of a failed call",
    package: "log",
    file: "write/appender.ts",
    from: "this.keyIndex?.truncate(offset);",
    to: "",
  },
  {
    name: "the order of calls behind a held one",
    package: "log",
    file: "write/gate.ts",
    from: "this.#held.length === 0 ? this.#pass(batch, terms, nowMs) : undefined",
    to: "this.#pass(batch, terms, nowMs)",
  },
  {
    name: "a shared log's producer in a resend",
    package: "shared",
    file: "client/outbox.ts",
    from: "const request: Append = {",
    to: "if (group.sentSince !== undefined) this.#producer = newProducer(); const request: Append = {",
  },
  {
    name: "a shared log's resend to itself after a takeover",
    package: "shared",
    file: "client/outbox.ts",
    from: "group.next !== undefined || group.sentSince !== undefined",
    to: "group.next !== undefined",
    tests: "packages/shared/test/takeover",
  },
];
