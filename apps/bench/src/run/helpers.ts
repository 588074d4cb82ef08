import { flushAndDie } from "../rows/append.js";
import { appendThenDie } from "../rows/growth.js";
import { followElsewhere } from "../rows/latency.js";
import { readInStep } from "../rows/parallel.js";
import { appendInStep } from "../rows/shared.js";
import { appendUntilKilled } from "../rows/takeover.js";

/** What a helper process can be asked to run. */
export const HELPERS = {
  appendInStep,
  appendThenDie,
  appendUntilKilled,
  flushAndDie,
  followElsewhere,
  readInStep,
};
