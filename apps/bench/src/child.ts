// The process in which one case runs once, or one of its helpers. The argument is the job.
import { join } from "node:path";
import { type Context, caseId, Unavailable } from "./model.js";
import { allRows } from "./rows/index.js";
import { type HelperJob, parent } from "./run/helper.js";
import { HELPERS } from "./run/helpers.js";
import { type Job, killGroup, type Outcome } from "./run/job.js";
import { profiled } from "./run/profile.js";
import { settle } from "./work/system.js";

async function seconds(work: () => unknown): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

async function perform(job: Job): Promise<Outcome> {
  const found = allRows(job.isQuick)
    .flatMap((row) => row.cases.filter((one) => caseId(row, one) === job.caseId))
    .at(0);
  if (found === undefined) throw new Error(`There is no case ${job.caseId}.`);
  const profiles: string[] = [];
  const time: Context["time"] = (work) => {
    if (job.profileDir === undefined) return seconds(work);
    const name = `${job.caseId.replace("/", ".")}.${profiles.length + 1}.cpuprofile`;
    const path = join(job.profileDir, name);
    profiles.push(path);
    return profiled(path, () => seconds(work));
  };
  if (job.step === "run") return { sample: await found.run({ ...job, time }), profiles };
  await found.fixture?.build({ ...job, time });
  settle(job.fixtureDir);
  return { sample: {}, profiles };
}

function outcomeOf(error: unknown): Outcome {
  if (error instanceof Unavailable) return { skipped: error.message };
  return { failed: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

const job: Job | HelperJob = JSON.parse(process.argv[2] ?? "");
// The parent is gone. A case leads a process group, and takes its helpers and servers with it.
process.on("disconnect", () => {
  killGroup(process.pid);
  process.exit(1);
});
if ("helper" in job) await HELPERS[job.helper](job.input as never, parent);
else await parent.send(await perform(job).catch(outcomeOf));
process.exit(0);
