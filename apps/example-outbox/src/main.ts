import cluster from "node:cluster";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { direct } from "./primary.js";
import { produce } from "./producer.js";
import type { Job } from "./team.js";
import { work } from "./worker.js";

if (cluster.isPrimary) {
  const dir = await mkdtemp(join(tmpdir(), "example-outbox-"));
  await direct(dir).finally(() => rm(dir, { recursive: true }));
} else {
  const job: Job = JSON.parse(process.env.JOB ?? "");
  if (job.role === "producer") {
    // It stays once it has written everything, as a web server would.
    await produce(job.dir, job.customers);
  } else {
    await work(job.dir);
    process.disconnect();
  }
}
