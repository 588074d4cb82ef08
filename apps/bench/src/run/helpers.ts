import { appendThenDie } from "../rows/growth.js";
import { followElsewhere } from "../rows/latency.js";
import { readInStep } from "../rows/parallel.js";

/** What a helper process can be asked to run. */
export const HELPERS = { appendThenDie, followElsewhere, readInStep };
