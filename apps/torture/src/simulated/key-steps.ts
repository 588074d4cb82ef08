// Steps for conditions on keys, producers and the key index.
import assert from "node:assert/strict";
import { LogError } from "@log/log";
import { repeat } from "../compare-producers.js";
import { nextCallOf, producersOf, tailOf } from "../model.js";
import type { Options, Step } from "./session.js";
import { append, promiseAcknowledged } from "./steps.js";

/** Repeats the last call that has a producer, which may still be waiting. */
export const repeatLast: Step = async (session) => {
  const batch = session.model.batches.findLast(({ producer }) => producer !== undefined);
  if (batch === undefined) return;
  try {
    await repeat(session.log, batch);
  } catch (error) {
    if (session.excuses(error, ["LOG_IO", "LOG_FAILED", "LOG_CONFLICT"])) return;
    throw error;
  }
  promiseAcknowledged(session, batch);
};

/** Each producer sends its next call. After a crash or a fault, that is the one that was lost. */
export const resend: Step = async (session) => {
  for (const producer of producersOf(session.model)) await append({ producer, keys: 4 })(session);
};

/** A call whose condition is false. It must leave no trace, and not use up its sequence. */
export function refused(id: string): Step {
  return async (session) => {
    const { model, log } = session;
    const terms = { expectedKeyOffset: tailOf(model), producer: nextCallOf(model, id) };
    const outcome = await log.append(undefined, { key: "key 0", ...terms }).catch((error) => error);
    const isConflict = outcome instanceof LogError && outcome.code === "LOG_CONFLICT";
    assert.ok(isConflict || session.excuses(outcome), `A false condition gave ${outcome}.`);
  };
}

/** From here on, the log is opened with other options. */
export function reopenWith(changes: Options): Step {
  return async (session) => {
    await session.close();
    session.options = { ...session.options, ...changes };
    await session.open();
  };
}
