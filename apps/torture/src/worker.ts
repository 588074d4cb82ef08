// Runs the jobs that main.ts sends, one at a time.
import { inspect } from "node:util";
import { type Job, type Outcome, runJob } from "./jobs.js";

// Recoveries throw and catch errors as a matter of course, and their stacks are a large cost.
// The first job keeps them, and a failure is repeated as the first job.
process.on("message", async (job: Job) => {
  const outcome: Outcome = await runJob(job).then(
    (tally) => ({ tally }),
    (error: unknown) => ({ failure: describe(error) }),
  );
  Error.stackTraceLimit = 0;
  if (process.connected) process.send?.(outcome);
});

/** The stack was captured before the message was told where the failure happened. */
function describe(error: unknown): string {
  return error instanceof Error ? `${error.message}\n\n${inspect(error)}` : inspect(error);
}
