import type { Bytes, Producer } from "@log/segment";
import type { BatchOptions, CallOptions, KeyOptions } from "../types.js";
import { checkInteger, checkKeys, describe, invalid } from "./checks.js";

const MAX_PRODUCER_ID_BYTES = 256;

export interface KeyCondition {
  readonly key: Bytes;
  /** Of the key's newest record. `null` if it is to have none. */
  readonly offset: number | null;
}

/** What must hold for a call to append anything. */
export interface Terms {
  readonly expectedOffset: unknown;
  readonly producer: Producer | undefined;
  readonly keyConditions: readonly KeyCondition[];
}

export const NO_TERMS: Terms = {
  expectedOffset: undefined,
  producer: undefined,
  keyConditions: [],
};

/** Of `append` and `appendBatch`, whose options are known to be an object with a valid key. */
export function termsOf(options: BatchOptions | undefined): Terms {
  if (options === undefined) return NO_TERMS;
  const { expectedOffset, expectedKeyOffset, producer } = options;
  const hasNone =
    expectedOffset === undefined && expectedKeyOffset === undefined && producer === undefined;
  return hasNone ? NO_TERMS : termsOfRecords([options], options);
}

/** The same for `appendRecords`. */
export function termsOfRecords(inputs: readonly KeyOptions[], options: CallOptions = {}): Terms {
  const keyConditions: KeyCondition[] = [];
  for (const { key, expectedKeyOffset: offset } of inputs) {
    if (offset === undefined) continue;
    if (key === undefined) throw invalid("expectedKeyOffset needs a key.");
    keyConditions.push({
      key,
      offset: offset === null ? null : checkInteger("expectedKeyOffset", offset),
    });
  }
  const { expectedOffset, producer } = options;
  return {
    expectedOffset,
    producer: producer === undefined ? undefined : checkProducer(producer),
    keyConditions,
  };
}

function checkProducer(producer: Producer): Producer {
  checkKeys("producer", producer, ["id", "sequence"]);
  const { id, sequence } = producer;
  // Half of a surrogate pair has no UTF-8, so two such ids could be stored as the same one.
  const isId =
    typeof id === "string" &&
    id !== "" &&
    Buffer.byteLength(id) <= MAX_PRODUCER_ID_BYTES &&
    !/\p{Surrogate}/u.test(id);
  if (!isId) {
    throw invalid(
      `producer.id must be text of 1 to ${MAX_PRODUCER_ID_BYTES} bytes, not ${describe(id)}.`,
    );
  }
  return { id, sequence: checkInteger("producer.sequence", sequence) };
}
